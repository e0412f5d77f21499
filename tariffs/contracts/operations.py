"""The writes of the safeguard that are more than one plain fact."""

from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from registers.documents.store import Upload
from registers.ledger import chain
from registers.ledger.models import Fact
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from tariffs.contracts.models import (
    ChargedPrice,
    ContractProfile,
    GrantedCoefficient,
    IndexValue,
    SafeguardChoice,
    Term,
)


def contract_revision(vat: str, contract_type: str) -> int:
    """Grows with every change to the type; 0 if it has never existed."""
    return max(
        model.objects.of(vat).filter(contract_type=contract_type).aggregate(last=Max("entry_id"))["last"] or 0
        for model in (Term, ContractProfile)
    )


@transaction.atomic
def save_contract(
    profile: ContractProfile, terms: list[Term], *, author: str, reason: str = "", seen: int | None = None
) -> Outcome:
    """Makes `terms` the whole of the type: the others are withdrawn. `seen` is the `contract_revision` edited."""
    vat, name = str(profile.operator_id), profile.contract_type
    chain.lock(vat)
    stored = list(Term.objects.current(vat).filter(contract_type=name))
    if seen == 0 and stored:
        raise Refused([Problem(_("Esiste già una tipologia con questo nome."), field="contract_type")])
    if seen and seen != contract_revision(vat, name):
        message = _("Un collega ha cambiato questa tipologia mentre la modificavi: riaprila e ripeti le modifiche.")
        raise Refused([Problem(message, code="stale")])
    kept = {term.key for term in terms}
    facts: list[Fact] = [*terms, *(term.withdrawal() for term in stored if term.key not in kept)]
    charged = ChargedPrice.objects.current(vat).filter(contract_type=name)
    facts += (price.withdrawal() for price in charged.exclude(name__in={term.name for term in terms}))
    profile.withdrawn = not terms
    return record([*facts, profile], author=author, reason=reason)


@transaction.atomic
def describe_index(vat: str, name: str, unit: str, raw_gas: bool, *, author: str, reason: str) -> Outcome:
    """Changes what an index is in all its months at once. The figures stay as they are."""
    chain.lock(vat)
    values: Iterable[IndexValue] = IndexValue.objects.current(vat).filter(name=name)
    return record([value.revised(unit=unit, raw_gas=raw_gas) for value in values], author=author, reason=reason)


def choose_safeguard(
    vat: str, year: int, chosen: bool, *, author: str, reason: str = "", seen: int | None = None
) -> Outcome:
    """Art. 7.1: the year's choice between VS and VR."""
    if chosen and not Term.objects.current(vat).exists():
        raise Refused(_("La salvaguardia si calcola sui contratti ante regolazione: inseriscili prima di sceglierla."))
    choice = SafeguardChoice(operator_id=vat, year=year, chosen=chosen)
    choice.seen = seen
    return record([choice], author=author, reason=reason)


def granted_coefficient(
    vat: str, network: str, year: int, coefficient: Decimal, decision: str, copy: Upload
) -> GrantedCoefficient:
    """The fact to record, which takes the copy of the decision into the store with it."""
    granted = GrantedCoefficient(
        operator_id=vat,
        network=network,
        year=year,
        coefficient=coefficient,
        decision=decision,
        decision_sha256=copy.sha256,
    )
    granted.upload = copy
    return granted
