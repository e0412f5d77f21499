"""The pages that come before a login."""

from typing import Any

from allauth.account import views as allauth_views
from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from registers.access import invitations
from registers.access.accounts import find_user
from registers.access.first_run import create_first_administrator, is_first_run_token, needs_administrator
from registers.access.forms import FirstAdministratorForm, NewPasswordForm
from registers.access.mail import has_mail_server
from registers.access.sso.identities import is_offered
from registers.masterdata.queries import operator_names
from registers.pages.operations import bound, carried_out

login = allauth_views.LoginView.as_view(
    extra_context={"empty_installation": lambda: not User.objects.exists(), "sso": is_offered}
)
forgotten_password = allauth_views.PasswordResetView.as_view(extra_context={"has_mail_server": has_mail_server})


def _open_page(view: Any) -> Any:
    return login_not_required(never_cache(require_http_methods(["GET", "HEAD", "POST"])(view)))


@_open_page
def first_run(request: HttpRequest) -> HttpResponse:
    if not needs_administrator():
        return redirect("landing")
    if not is_first_run_token(request.GET.get("token", "")):
        return render(request, "access/first_run.html", status=403)
    form = bound(FirstAdministratorForm, request)
    if administrator := carried_out(form, create_first_administrator):
        return perform_login(request, administrator)
    return render(request, "access/first_run.html", {"form": form})


@_open_page
def invitation(request: HttpRequest) -> HttpResponse:
    token = request.GET.get("token", "")
    offer = invitations.usable_invitation(token)
    if offer is None:
        return render(request, "access/invitation.html", status=410)
    account, vat = find_user(offer.email), offer.operator_id
    arrival = reverse("landing", query={"vat": vat} if vat else None)
    form = None
    if request.user == account and request.method == "POST":
        invitations.accept(token, user=account)
        messages.success(request, _("Invito accettato."))
        return redirect(arrival)
    if account is None and not request.user.is_authenticated:
        form = bound(NewPasswordForm, request)
        if created := carried_out(form, invitations.accept, token):
            return perform_login(request, created, redirect_url=arrival)
    page = {"invitation": offer, "operator": vat and operator_names([vat])[vat], "account": account, "form": form}
    return render(request, "access/invitation.html", {**page, "sso": is_offered(), "token": token})
