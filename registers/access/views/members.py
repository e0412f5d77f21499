"""An operator's people, for its manager."""

from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access import roles
from registers.access.forms import MemberInvitationForm, RoleForm
from registers.access.guards import guarded
from registers.access.invitations import pending
from registers.access.models import Grant
from registers.access.rights import Right
from registers.access.two_factor import enrolled
from registers.access.views.inviting import cancel, invitation_page
from registers.pages.editing import latest_or_404
from registers.pages.operations import bound, carried_out
from registers.recording import author_name


@guarded(Right.MANAGE)
def members(request: HttpRequest, vat: str) -> HttpResponse:
    grants = list(roles.members_of(vat))
    protected = set(enrolled().filter(user__in=[grant.user_id for grant in grants]).values_list("user", flat=True))
    page = {"vat": vat, "grants": grants, "protected": protected, "invitations": pending(vat)}
    return render(request, "access/members.html", {**page, "today": timezone.localdate()})


@guarded(Right.MANAGE, post=Right.MANAGE)
def invite_member(request: HttpRequest, vat: str) -> HttpResponse:
    form = bound(MemberInvitationForm, request)
    return invitation_page(request, form, _("Invita una persona"), reverse("members", args=[vat]), operator=vat)


@guarded(post=Right.MANAGE)
def cancel_member_invitation(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    return cancel(request, pending(vat).filter(pk=pk), reverse("members", args=[vat]))


@guarded(Right.MANAGE, post=Right.MANAGE)
def member(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    grant, author, back = latest_or_404(Grant, vat, pk), author_name(request.user), reverse("members", args=[vat])
    form = bound(RoleForm, request, initial={"role": grant.role, "until": grant.until})

    def change(role: str, until: date | None) -> None:
        if "revoke" in request.POST:
            roles.revoke_role(grant, author=author)
        else:
            roles.check_end_date(role, until, timezone.localdate())
            roles.assign_role(grant.user, role, vat, until, author=author)

    if carried_out(form, change):
        messages.success(request, _("Registrato."))
        return redirect("landing" if grant.user == request.user else back)
    return render(request, "access/member.html", {"grant": grant, "form": form, "back": back})
