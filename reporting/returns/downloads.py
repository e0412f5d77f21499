"""A sealed version's zip and its signed PDF, for the operator's people and for a regulator who shares the site."""

from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from reporting.proof.queries import proof_of, signed_file
from reporting.returns.package import return_name, return_zip
from reporting.seals.models import Submission

FORMATS = ("return", "signed")


def download_return(request: HttpRequest, vat: str, year: int, number: int, format: str) -> FileResponse:
    submission = get_object_or_404(Submission.objects.of(vat), year=year, number=number)
    if format == "return":
        return download(request, return_zip(submission), return_name(submission), vat)
    if format == "signed" and (signed := proof_of(submission).signed):
        return download(request, signed_file(signed), signed.file_name, vat)
    raise Http404


@guarded(Right.READ)
def return_file(request: HttpRequest, vat: str, year: int, number: int, format: str) -> FileResponse:
    return download_return(request, vat, year, number, format)


@guarded(Right.SUPERVISE)
def filed_return_file(request: HttpRequest, year: int, filer: str, number: int, format: str) -> FileResponse:
    return download_return(request, filer, year, number, format)
