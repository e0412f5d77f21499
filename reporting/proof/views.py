from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.evidence.forms import DocumentField
from registers.pages.operations import bound, carried_out
from registers.recording import author_name
from reporting.proof.signing import attach_signature
from reporting.seals.models import Submission


class SignedForm(forms.Form):
    file = DocumentField(label=gettext_lazy("File firmato"), help_text=gettext_lazy("PDF firmato (PAdES) o .p7m."))


@guarded(Right.MANAGE, post=Right.MANAGE)
def signature(request: HttpRequest, vat: str, year: int, number: int) -> HttpResponse:
    submission = get_object_or_404(Submission.objects.of(vat), year=year, number=number)
    form, back = bound(SignedForm, request), reverse("closing", args=[vat, year])
    if signed := carried_out(form, attach_signature, submission, author=author_name(request.user)):
        names = "; ".join(map(str, signed.signers))
        messages.success(request, _("È il documento sigillato, firmato da %(names)s.") % {"names": names})
        return redirect(back)
    page = {
        "form": form,
        "back": back,
        "title": _("%(version)s: firma") % {"version": submission},
        "lead": _("Scarica il PDF sigillato, fallo firmare digitalmente dal legale rappresentante e caricalo qui."),
        "submit": _("Controlla e conserva"),
    }
    return render(request, "forms/page.html", page)
