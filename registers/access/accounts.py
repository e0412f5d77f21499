"""Creates, deactivates and recovers accounts. An address is its owner's name in the ledger, so it never changes."""

from datetime import date
from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.events import log_event
from registers.access.models import AccessEvent, Grant, Invitation, Role
from registers.access.roles import assign_role, grants_in_force
from registers.access.signals import credentials_reset
from registers.ledger import chain
from registers.masterdata.queries import operator_names
from registers.refusals import Problem, Refused

MAX_EMAIL_CHARACTERS = 150  # it is also the user name


def clean_email(text: str) -> str:
    email = text.strip().lower()
    try:
        validate_email(email)
        # Plain ASCII, so that no two addresses look alike in the log.
        usable = email.isascii() and email.isprintable() and len(email) <= MAX_EMAIL_CHARACTERS
    except ValidationError:
        usable = False
    if not usable:
        raise Refused([Problem(_("«%(text)s» non è un indirizzo e-mail.") % {"text": text[:60]}, field="email")])
    return email


def find_user(email: str) -> User | None:
    return User.objects.filter(username=clean_email(email)).first()


@transaction.atomic
def create_user(
    email: str, password: str | None, role: str, operator: str | None = None, until: date | None = None, *, author: str
) -> User:
    """A new account with its first role. An address already in use is refused."""
    email = clean_email(email)
    user = User(username=email, email=email)
    _set_password(user, password)
    chain.lock(operator)
    try:
        user.save()
    except IntegrityError:
        raise Refused([Problem(_("%(email)s ha già un accesso.") % {"email": email}, field="email")]) from None
    assign_role(user, role, operator, until, author=author)
    return user


@transaction.atomic
def reset_access(user: User, *, author: str, password: str | None = None) -> None:
    """Ends every session, and removes the password or single sign-on, the second factor and the user's invitations."""
    _set_password(user, password)
    user.save(update_fields=["password"])
    Authenticator.objects.filter(user=user).delete()
    Invitation.objects.filter(inviter=user).delete()
    credentials_reset.send(User, user=user)
    log_event(AccessEvent.Kind.ACCESS_RESET, user, by=author)


def password_path(user: User) -> str:
    """Where the user chooses a new password, once."""
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=key)


@transaction.atomic
def deactivate(user: User, *, author: str, even_if_last_manager: bool = False) -> None:
    """The user can no longer log in; their roles and their name in the ledger stay."""
    chain.lock(None, *grants_in_force().filter(user=user).values_list("operator", flat=True))
    if _is_only(user, None, Role.ADMINISTRATOR):
        raise Refused(_("È l’unico amministratore: nominane prima un altro."))
    if not even_if_last_manager and (orphans := managed_only_by(user)):
        message = _("È l’unico responsabile di %(operators)s: conferma che vuoi disattivarlo lo stesso.")
        raise Refused(message % {"operators": ", ".join(orphans)})
    if user.is_active:
        log_event(AccessEvent.Kind.DEACTIVATION, user, by=author)
        user.is_active = False
        user.save(update_fields=["is_active"])


@transaction.atomic
def reactivate(user: User, *, author: str) -> None:
    if not user.is_active:
        user.is_active = True
        user.save(update_fields=["is_active"])
        log_event(AccessEvent.Kind.REACTIVATION, user, by=author)


def managed_only_by(user: User) -> list[str]:
    """The names of the operators that would be left with no manager."""
    managed = grants_in_force().filter(user=user, role=Role.MANAGER).values_list("operator", flat=True)
    return list(operator_names([vat for vat in managed if _is_only(user, vat, Role.MANAGER)]).values())


def _is_only(user: User, operator: str | None, role: str) -> bool:
    return list(Grant.holders(operator, role).values_list("user", flat=True)) == [user.pk]


def _set_password(user: Any, password: str | None) -> None:
    if password is None:
        user.set_unusable_password()
        return
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(Problem(message, field="password") for message in error.messages) from None
    user.set_password(password)
