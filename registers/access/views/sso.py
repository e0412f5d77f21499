"""The ways to the provider and back: to log in, to accept an invitation, to bind an account, to confirm who one is."""

from typing import Any

from allauth.account import views as allauth_views
from allauth.account.decorators import reauthentication_required
from allauth.account.utils import get_next_redirect_url, perform_login
from allauth.core import ratelimit
from django.contrib import messages
from django.contrib.auth import logout, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from registers.access import invitations
from registers.access.events import UNKNOWN_AUTHOR
from registers.access.models import AccessEvent
from registers.access.sso import identities
from registers.access.sso.identities import Person
from registers.refusals import Refused

Errand = dict[str, Any]


@login_not_required
@never_cache
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    if "token" not in request.POST:
        return _leave(request, {"to": "enter", "next": get_next_redirect_url(request)}, afresh="other" in request.POST)
    if (offer := invitations.usable_invitation(request.POST["token"])) is None:
        return render(request, "access/invitation.html", status=410)
    arrival = reverse("landing", query={"vat": offer.operator_id} if offer.operator_id else None)
    return _leave(request, {"to": "join", "invitation": offer.token_hash, "next": arrival})


def _may_bind(request: HttpRequest) -> bool:
    return identities.is_offered() and not identities.is_bound(request.user)


@never_cache
@reauthentication_required(enabled=_may_bind)
def own_account(request: HttpRequest) -> HttpResponse:
    may_bind = _may_bind(request)
    if may_bind and request.method == "POST":
        return _leave(request, {"to": "bind", "user": request.user.pk, "next": reverse("sso_account")})
    return render(request, "access/sso/account.html", {"offered": identities.is_offered(), "may_bind": may_bind})


@never_cache
def reauthenticate(request: HttpRequest) -> HttpResponse:
    """Who has no password to type again goes back to the provider."""
    if not identities.is_bound(request.user):
        return allauth_views.reauthenticate(request)
    if request.method == "POST":
        return _leave(request, {"to": "confirm", "user": request.user.pk, "next": get_next_redirect_url(request)})
    return render(request, "access/sso/confirm.html")


_password_change = allauth_views.PasswordChangeView.as_view(extra_context={"sso": identities.is_offered})


def change_password(request: Any) -> HttpResponse:
    return _password_change(request) if request.user.has_usable_password() else redirect("sso_account")


@login_not_required
@never_cache
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    try:
        person, errand = _provider().arrival(request)
        return {"enter": _enter, "join": _join, "bind": _bind, "confirm": _confirm}[errand["to"]](
            request, person, errand
        )
    except Refused as refusal:
        return _refused(request, refusal)


def _enter(request: HttpRequest, person: Person, errand: Errand) -> HttpResponse:
    if (user := identities.account_of(person)) is None:
        AccessEvent.objects.create(kind=AccessEvent.Kind.LOGIN_FAILED, author=UNKNOWN_AUTHOR)
        return render(request, "access/sso/unknown.html", {"addresses": person.addresses}, status=403)
    if request.user.is_authenticated:
        logout(request)
    return perform_login(request, user, redirect_url=errand["next"])  # which sees to deactivation and second factor


def _join(request: HttpRequest, person: Person, errand: Errand) -> HttpResponse:
    identities.accept_invitation(errand["invitation"], person)
    return _enter(request, person, errand)


def _bind(request: Any, person: Person, errand: Errand) -> HttpResponse:
    if request.user.pk != errand["user"]:
        raise Refused(_("Questa richiesta di accesso è scaduta o è già stata usata: ricomincia."))
    identities.bind(request.user, person)
    update_session_auth_hash(request, request.user)
    messages.success(request, _("Account aziendale collegato."))
    return redirect(errand["next"])


def _confirm(request: HttpRequest, person: Person, errand: Errand) -> HttpResponse:
    if request.user.pk != errand["user"] or identities.account_of(person) != request.user:
        raise Refused(_("Questo non è l’account aziendale collegato al tuo accesso: riprova con quello."))
    identities.note_confirmation(request)
    return redirect(errand["next"] or "landing")


def _leave(request: HttpRequest, errand: Errand, *, afresh: bool = True) -> HttpResponse:
    """By a page that moves on, since after a form the policy's `form-action` would stop a redirect to another site."""
    if too_many := ratelimit.consume_or_429(request, action="login"):
        return too_many
    try:
        address = _provider().departure(request, errand, afresh=afresh)
    except Refused as refusal:
        return _refused(request, refusal)
    response = render(request, "access/sso/leaving.html", {"address": address})
    response["Refresh"] = f"0; url={address}"
    return response


def _refused(request: HttpRequest, refusal: Refused) -> HttpResponse:
    return render(request, "access/sso/refused.html", {"refusal": refusal}, status=400)


def _provider() -> Any:
    if not identities.is_offered():
        raise Refused(_("In questo registro si entra solo con e-mail e password."))
    from registers.access.sso import provider  # its libraries are optional

    return provider
