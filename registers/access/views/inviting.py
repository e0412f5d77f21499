"""The page that makes an invitation and hands over its link."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from registers.access import invitations
from registers.access.mail import has_mail_server, mailed
from registers.access.models import Invitation
from registers.masterdata.queries import operator_names
from registers.pages.operations import carried_out


def invitation_page(request: HttpRequest, form: forms.Form, title: str, back: str, **offer: Any) -> HttpResponse:
    if made := carried_out(form, invitations.invite, request.user, **offer):
        invitation, token = made
        vat = invitation.operator_id
        about = {"invitation": invitation, "operator": vat and operator_names([vat])[vat]}
        path = reverse("invitation", query={"token": token})
        return hand_over(request, "access/mail/invitation.txt", invitation.email, path, back, about)
    lead = _("L’invito è un link che vale una sola volta, per %(days)s giorni.") % {"days": invitations.VALID_DAYS}
    page = {"form": form, "title": title, "lead": lead, "submit": _("Crea l’invito"), "back": back}
    return render(request, "forms/page.html", page)


def hand_over(
    request: HttpRequest, template: str, email: str, path: str, back: str, about: dict[str, Any]
) -> HttpResponse:
    """By mail, which proves the address. Only when that cannot be is the link shown, once, to pass on by hand."""
    context = {**about, "link": request.build_absolute_uri(path)}
    if mailed(template, email, context):
        messages.success(request, _("Il link è stato spedito a %(email)s.") % {"email": email})
        return redirect(back)
    response = render(
        request, "access/link.html", {**context, "email": email, "back": back, "failed": has_mail_server()}
    )
    add_never_cache_headers(response)
    return response


def cancel(request: HttpRequest, invitation: QuerySet[Invitation], back: str) -> HttpResponse:
    if not invitation.delete()[0]:
        raise Http404
    messages.success(request, _("Invito annullato: il suo link non vale più."))
    return redirect(back)
