"""Binds an account to the provider's issuer and subject, by an invitation's link or by its owner: never by address.

A bound account has no password, so that whoever the provider shuts out stays out.
"""

import time
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.http import HttpRequest
from django.utils.translation import gettext as _

from registers.access import invitations
from registers.access.events import log_event
from registers.access.models import AccessEvent, Identity
from registers.refusals import Refused

_CONFIRMED_AT = "sso_confirmed_at"
CONFIRMED_FOR_SECONDS = 300  # as long as allauth trusts a password typed again


class Person(NamedTuple):
    """As the provider tells it."""

    issuer: str
    subject: str
    addresses: list[str]


def is_offered() -> bool:
    return bool(settings.OIDC_ISSUER)


def is_bound(user: Any) -> bool:
    """To today's provider. One bound to another, or with single sign-on turned off, may ask for a password."""
    return is_offered() and Identity.objects.filter(user=user.pk, issuer=settings.OIDC_ISSUER).exists()


def account_of(person: Person) -> User | None:
    identity = Identity.objects.filter(issuer=person.issuer, subject=person.subject).select_related("user").first()
    return identity.user if identity else None


@transaction.atomic
def accept_invitation(token_hash: str, person: Person) -> User:
    """The link gives the role. The addresses are compared only lest a colleague's open session take it by mistake."""
    user = invitations.accept_by_hash(token_hash, password=None)
    if user.email not in person.addresses:
        message = _(
            "L’invito è per %(email)s, ma l’account aziendale è un altro (%(other)s). "
            "Riapri l’invito ed entra con quello giusto, oppure chiedine uno per questo indirizzo."
        )
        raise Refused(message % {"email": user.email, "other": next(iter(person.addresses), _("senza indirizzo"))})
    bind(user, person)
    return user


@transaction.atomic
def bind(user: User, person: Person) -> None:
    """It ends the user's sessions, as any change of password does."""
    Identity.objects.filter(user=user).exclude(issuer=person.issuer).delete()
    try:
        Identity.objects.create(user=user, issuer=person.issuer, subject=person.subject)
    except IntegrityError:
        message = _("Questo account aziendale è già collegato a un accesso: entra con quello, o usane un altro.")
        raise Refused(message) from None
    user.set_unusable_password()
    user.save(update_fields=["password"])
    log_event(AccessEvent.Kind.SSO_BOUND, user)


def note_confirmation(request: HttpRequest) -> None:
    request.session[_CONFIRMED_AT] = time.time()


def just_confirmed(request: HttpRequest) -> bool:
    return time.time() - request.session.get(_CONFIRMED_AT, 0) < CONFIRMED_FOR_SECONDS
