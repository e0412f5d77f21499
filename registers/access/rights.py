"""What each role may do."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any

from django.utils import timezone

from registers.access.models import Grant, Role


class Right(StrEnum):
    # At one operator
    READ = "read"
    ENTER = "enter"
    MANAGE = "manage"  # seal, publish, invite
    AUDIT = "audit"  # write findings
    # At the installation
    ACCOUNT = "account"  # anyone logged in
    READ_SHARED = "read_shared"  # rule sets and market values
    SUPERVISE = "supervise"  # every operator's sealed submissions
    ADMINISTER = "administer"


RIGHTS: dict[str, set[Right]] = {
    Role.CLERK: {Right.READ, Right.ENTER},
    Role.MANAGER: {Right.READ, Right.ENTER, Right.MANAGE},
    Role.AUDITOR: {Right.READ, Right.AUDIT},
    Role.REGULATOR: {Right.SUPERVISE, Right.READ_SHARED},
    Role.ADMINISTRATOR: {Right.ADMINISTER, Right.READ_SHARED},
}


@dataclass(frozen=True)
class Access:
    """A user's roles today, by operator; `None` is the installation. No role there opens an operator's register."""

    roles: dict[str | None, set[str]]

    @property
    def operators(self) -> list[str]:
        return sorted(vat for vat in self.roles if vat)

    def rights(self, operator: str | None = None) -> set[Right]:
        roles = self.roles.get(None, set()) | self.roles.get(operator, set())
        implied = {Right.ACCOUNT, Right.READ_SHARED} if self.operators else {Right.ACCOUNT}
        return implied.union(*(RIGHTS[role] for role in roles))

    def may(self, right: Right, operator: str | None = None) -> bool:
        return right in self.rights(operator)


def access_on(user: Any, today: date) -> Access:
    roles: dict[str | None, set[str]] = {}
    if user.is_authenticated and user.is_active:
        latest = {(grant.operator_id, grant.role): grant for grant in Grant.objects.filter(user=user).order_by("id")}
        for grant in latest.values():
            if not grant.withdrawn and (grant.until is None or today <= grant.until):
                roles.setdefault(grant.operator_id, set()).add(grant.role)
    return Access(roles)


def access_of(request: Any) -> Access:
    """Read once a request."""
    if "_access" not in vars(request):
        request._access = access_on(request.user, timezone.localdate())
    return request._access
