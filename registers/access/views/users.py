"""The installation's users, for its administrator."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access import accounts, roles, two_factor
from registers.access.forms import FirstManagerForm, InstallationInvitationForm, UserFilter
from registers.access.guards import guarded
from registers.access.models import Grant, Invitation, Role
from registers.access.rights import Right
from registers.access.sso.identities import is_bound
from registers.access.views.inviting import cancel, hand_over, invitation_page
from registers.masterdata.queries import operator_names
from registers.pages.editing import latest_or_404
from registers.pages.operations import bound
from registers.recording import author_name
from registers.refusals import Refused

PAGE_SIZE = 50


@guarded(Right.ADMINISTER)
def users(request: HttpRequest) -> HttpResponse:
    filters = UserFilter(request.GET)
    filters.is_valid()
    rows = _users().filter(email__icontains=filters.cleaned_data.get("email", ""))
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    unmanaged = roles.operators_without_manager()
    context = {
        "filters": filters,
        "page": page,
        "people": _with_roles(page),
        "unmanaged": unmanaged,
        "invitations": _invitations(unmanaged),
        "two_factor_required": two_factor.two_factor_required(),
    }
    return render(request, "access/users.html", context)


@guarded(Right.ADMINISTER)
def user(request: HttpRequest, pk: int) -> HttpResponse:
    [person] = _with_roles([get_object_or_404(_users(), pk=pk)])
    page = {"person": person, "orphans": accounts.managed_only_by(person), "bound": is_bound(person)}
    return render(request, "access/user.html", page)


@guarded(post=Right.ADMINISTER)
def set_user_active(request: HttpRequest, pk: int) -> HttpResponse:
    person, author = get_object_or_404(User, pk=pk), author_name(request.user)
    try:
        if request.POST.get("active") == "yes":
            accounts.reactivate(person, author=author)
        else:
            accounts.deactivate(person, author=author, even_if_last_manager="last_manager" in request.POST)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Utente riattivato.") if person.is_active else _("Utente disattivato."))
    return redirect("user", pk)


@guarded(post=Right.ADMINISTER)
def reset_user_access(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.exclude(username=request.user.get_username()), pk=pk, is_active=True)
    accounts.reset_access(person, author=author_name(request.user))
    path, back = accounts.password_path(person), reverse("user", args=[pk])
    return hand_over(request, "access/mail/password.txt", person.email, path, back, {"by_administrator": True})


@guarded(post=Right.ADMINISTER)
def revoke_installation_role(request: HttpRequest, pk: int) -> HttpResponse:
    grant = latest_or_404(Grant, None, pk)
    try:
        roles.revoke_role(grant, author=author_name(request.user))
    except Refused as refusal:
        messages.error(request, refusal.problems[0].message)
        return redirect("user", grant.user_id)
    messages.success(request, _("Ruolo revocato."))
    return redirect("landing") if grant.user == request.user else redirect("user", grant.user_id)


@guarded(post=Right.ADMINISTER)
def login_policy(request: HttpRequest) -> HttpResponse:
    two_factor.require_two_factor(request.POST.get("required") == "yes", author=author_name(request.user))
    messages.success(request, _("Registrato."))
    return redirect("users")


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def invite_user(request: HttpRequest) -> HttpResponse:
    form = bound(InstallationInvitationForm, request)
    return invitation_page(request, form, _("Invita un regolatore o un amministratore"), reverse("users"))


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def invite_first_manager(request: HttpRequest) -> HttpResponse:
    form = bound(FirstManagerForm, request, initial={"operator": request.GET.get("operator")})
    return invitation_page(request, form, _("Invita il primo responsabile"), reverse("users"), role=Role.MANAGER)


@guarded(post=Right.ADMINISTER)
def cancel_user_invitation(request: HttpRequest, pk: int) -> HttpResponse:
    return cancel(request, _invitations(roles.operators_without_manager()).filter(pk=pk), reverse("users"))


def _users() -> QuerySet[Any]:
    return User.objects.annotate(protected=Exists(two_factor.enrolled().filter(user=OuterRef("pk")))).order_by("email")


def _invitations(unmanaged: Iterable[str]) -> QuerySet[Invitation]:
    """Those that an administrator can make."""
    first_managers = Q(role=Role.MANAGER, operator__in=list(unmanaged))
    return Invitation.objects.filter(Q(operator=None) | first_managers).order_by("email")


def _with_roles(rows: Iterable[Any]) -> list[Any]:
    """Gives each user `roles`: pairs of a grant and its operator's name."""
    people, names, held = list(rows), operator_names(), defaultdict(list)
    for grant in roles.grants_in_force().filter(user__in=people):
        held[grant.user_id].append((grant, names.get(grant.operator_id or "")))
    for person in people:
        person.roles = held[person.pk]
    return people
