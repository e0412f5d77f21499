"""Opens an operator's register."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from registers.access.models import Grant, Role
from registers.ledger import chain
from registers.ledger.models import Operator
from registers.masterdata.models import OperatorProfile
from registers.recording import author_name, record
from registers.refusals import Problem, Refused


@transaction.atomic
def create_operator(vat: str, name: str, power_mw: Decimal, *, manager: Any) -> None:
    """Whoever opens a register manages it. One that exists is refused, or this would be a way into it."""
    profile = OperatorProfile(operator_id=vat, name=name, power_mw=power_mw)
    try:
        profile.clean()
    except ValidationError as error:
        raise Refused(Problem(message, field="vat") for message in error.messages) from None
    chain.lock(vat)
    if Operator.objects.filter(vat=vat).exists():
        message = _("Questo esercente ha già un registro: per entrarvi serve un invito.")
        raise Refused([Problem(message, field="vat")])
    author = author_name(manager)
    record([profile], author=author)
    record([Grant(operator_id=vat, user=manager, email=author, role=Role.MANAGER)], author=author, action="grant")
