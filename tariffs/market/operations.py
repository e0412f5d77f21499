"""An administrator's word on second-hand values."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from registers.recording import Outcome, record
from registers.refusals import Refused
from tariffs.market.models import MarketConfirmation, MarketValue


def confirm_values(ids: Collection[int], *, author: str, reason: str = "", withdraw: bool = False) -> Outcome:
    """Each id is the very revision that was checked: one that has since been corrected refuses them all."""
    if not ids:
        raise Refused(_("Scegli almeno un valore."))
    known = sorted(MarketValue.objects.current(None).filter(second_hand=True).values_list("pk", flat=True))
    if not set(ids) <= set(known):
        raise Refused(_("Uno dei valori scelti è stato corretto o annullato nel frattempo: ricontrolla l’elenco."))
    confirmations = [MarketConfirmation(value_id=pk, withdrawn=withdraw) for pk in known if pk in ids]
    return record(confirmations, author=author, reason=reason)
