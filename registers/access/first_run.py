"""The first administrator, made in the browser by whoever can read what the server printed when it started."""

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from registers.access.accounts import clean_email, create_user
from registers.access.models import Grant, Role
from registers.ledger import chain
from registers.refusals import Refused


def needs_administrator() -> bool:
    """True until the first one is made, and never again."""
    return not Grant.objects.filter(role=Role.ADMINISTRATOR).exists()


def first_run_path() -> str | None:
    """The page's path with its token, to put after the server's address; `None` once there is an administrator."""
    return reverse("first_run", query={"token": _token()}) if needs_administrator() else None


def is_first_run_token(text: str) -> bool:
    return constant_time_compare(text, _token())


@transaction.atomic
def create_first_administrator(email: str, password: str) -> User:
    chain.lock(None)
    if not needs_administrator():
        raise Refused(_("L’amministratore è già stato creato: accedi con le sue credenziali."))
    return create_user(email, password, Role.ADMINISTRATOR, author=clean_email(email))


def _token() -> str:
    """From the secret key, so that every process of the installation agrees on it."""
    return salted_hmac("mtlt.first_run", "1", algorithm="sha256").hexdigest()[:32]
