"""Invitations. A role goes to whoever holds the link, never to an address.

Without a mail server the inviter sees the link, and so could open an account under anybody's address. That gains
nothing: a link never sets the password of an existing account, and a later role needs its own link as well.
"""

import hashlib
import secrets
from datetime import date, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.accounts import clean_email, create_user, find_user
from registers.access.models import INSTALLATION_ROLES, OPERATOR_ROLES, AccessEvent, Grant, Invitation, Role
from registers.access.rights import Right, access_on
from registers.access.roles import assign_role, check_end_date, members_of
from registers.ledger import chain
from registers.recording import author_name
from registers.refusals import Problem, Refused

VALID_DAYS = 7


@transaction.atomic
def invite(
    inviter: Any, email: str, role: str, operator: str | None = None, until: date | None = None
) -> tuple[Invitation, str]:
    """The invitation and its token, which is not kept. It replaces an earlier one to that address for that place."""
    email, now = clean_email(email), timezone.now()
    check_end_date(role, until, timezone.localdate(now))
    token = secrets.token_urlsafe(32)
    invitation = Invitation(token_hash=_hash(token), email=email, operator_id=operator, role=role, until=until)
    invitation.inviter, invitation.expires_at = inviter, now + timedelta(days=VALID_DAYS)
    chain.lock(operator)
    if not _is_backed(invitation):
        raise Refused(_("Non puoi assegnare questo ruolo qui."))
    held = members_of(operator).filter(email=email)
    if held.filter(role=role).exists() or (operator and held.exists() and _manages(inviter, operator)):
        message = _("%(email)s è già nell’elenco: il suo ruolo si cambia da lì.") % {"email": email}
        raise Refused([Problem(message, field="email")])
    pending(operator).filter(email=email).delete()
    invitation.save()
    AccessEvent.objects.create(
        kind=AccessEvent.Kind.INVITATION, author=author_name(inviter), operator_id=operator, detail=str(invitation)
    )
    return invitation, token


def pending(operator: str | None) -> QuerySet[Invitation]:
    """Expired ones too, so that the inviter sees who never came."""
    return Invitation.objects.filter(operator=operator).order_by("email")


def usable_invitation(token: str) -> Invitation | None:
    return _usable(_hash(token))


def _usable(token_hash: str) -> Invitation | None:
    invitation = Invitation.objects.filter(token_hash=token_hash).first()
    return invitation if invitation and not invitation.expired and _is_backed(invitation) else None


def accept(token: str, *, user: Any = None, password: str = "") -> User:
    """As `user`, who is logged in under the invited address, or with a password for a new account."""
    return accept_by_hash(_hash(token), user=user, password=password)


@transaction.atomic
def accept_by_hash(token_hash: str, *, user: Any = None, password: str | None) -> User:
    """For a caller who has seen the link, and must not keep it."""
    if invitation := _usable(token_hash):
        chain.lock(invitation.operator_id)
        invitation = _usable(token_hash)
    if invitation is None:
        raise Refused(_("L’invito è scaduto, è stato annullato o è già stato usato: chiedine uno nuovo."))
    offer, author = (invitation.role, invitation.operator_id, invitation.until), author_name(invitation.inviter)
    account = find_user(invitation.email)
    if account is None:
        account = create_user(invitation.email, password, *offer, author=author)
    elif account == user:
        assign_role(account, *offer, author=author)
    else:
        raise Refused(_("%(email)s ha già un accesso: entra con quello, poi riapri l’invito.") % {"email": account})
    invitation.delete()
    return account


def _is_backed(invitation: Invitation) -> bool:
    """Whether the inviter may, today, give that role. An administrator gives an operator only its first manager."""
    operator, role = invitation.operator_id, invitation.role
    administers = access_on(invitation.inviter, timezone.localdate()).may(Right.ADMINISTER)
    if operator is None:
        return administers and role in INSTALLATION_ROLES
    if _manages(invitation.inviter, operator):
        return role in OPERATOR_ROLES
    return administers and role == Role.MANAGER and not Grant.holders(operator, Role.MANAGER).exists()


def _manages(user: Any, operator: str) -> bool:
    return access_on(user, timezone.localdate()).may(Right.MANAGE, operator)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
