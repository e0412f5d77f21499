"""Opens an operator's register."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from registers.access.models import Role
from registers.access.roles import assign_role
from registers.ledger import chain
from registers.ledger.models import Operator
from registers.masterdata.models import OperatorProfile
from registers.recording import record
from registers.refusals import Problem, Refused


@transaction.atomic
def create_operator(vat: str, name: str, power_mw: Decimal, *, author: str, manager: Any = None) -> None:
    """With no `manager`, the first one is to be invited. A register that exists is refused: this is no way in."""
    profile = OperatorProfile(operator_id=vat, name=name, power_mw=power_mw)
    try:
        profile.clean()
    except ValidationError as error:
        raise Refused(Problem(message, field="vat") for message in error.messages) from None
    chain.lock(vat)
    if Operator.objects.filter(vat=vat).exists():
        message = _("Questo esercente ha già un registro: per entrarvi serve un invito.")
        raise Refused([Problem(message, field="vat")])
    record([profile], author=author)
    if manager is not None:
        assign_role(manager, Role.MANAGER, vat, author=author)
