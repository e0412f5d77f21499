"""Each import's progress, and what became of every file in it."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.invoices.pages.paging import page_of
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.invoices.storing.originals import original_name, stored_file


@guarded(Right.READ)
def imports(request: HttpRequest, vat: str) -> HttpResponse:
    page = page_of(request, ImportJob.objects.filter(operator=vat).order_by("-id"))
    running = [job for job in page if not job.finished_at]
    return render(request, "invoices/imports.html", {"vat": vat, "tab": "imports", "page": page, "running": running})


@guarded(Right.READ)
def one_import(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob.objects.select_related("file"), operator=vat, pk=pk)
    worst = next(
        (status for status in ("error", "conflict", "notice", "new", "duplicate", "cancelled") if status in job.counts),
        "not_invoice",
    )
    status = request.GET["status"] if request.GET.get("status") in job.counts else worst
    outcomes = MemberOutcome.objects.filter(job=job, status=status).prefetch_related("invoice").order_by("id")
    context = {
        "job": job,
        "status": status,
        "page": page_of(request, outcomes),
        "running": [] if job.finished_at else [job],
    }
    return render(request, "invoices/import.html", {"vat": vat, "tab": "imports", **context})


@guarded(Right.READ)
def imported_file(request: HttpRequest, vat: str, pk: int) -> HttpResponseBase:
    job = get_object_or_404(ImportJob.objects.select_related("file"), operator=vat, pk=pk)
    sha256 = job.file.sha256
    return download(request, stored_file(sha256), original_name(f"fatture_{sha256[:12]}", job.name), vat)
