"""The writes of the safeguard that are more than one plain fact."""

from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction
from django.db.models import Max, Q
from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.ledger import chain
from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, versions_by_code
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from registers.volumes.models import Volume
from tariffs.contracts.models import (
    ChargedPrice,
    ContractProfile,
    Driver,
    GrantedCoefficient,
    IndexValue,
    SafeguardChoice,
    Term,
)
from tariffs.method.contracts import contracts_of
from tariffs.method.units import UNITS_PER_MWH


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


def with_decision(granted: GrantedCoefficient, copy: Upload) -> GrantedCoefficient:
    """Recording the coefficient then also stores the copy of the decision that grants it."""
    granted.decision_sha256, granted.upload = copy.sha256, copy
    return granted


@transaction.atomic
def copy_heat(
    vat: str, year: int, network: str, category: str, contract_type: str, charge: str, *, author: str
) -> Outcome:
    """Takes a category's registered heat as the driver of a charge on heat, in the months that have none.

    A month with quantities under another contract type is left alone: its heat is already counted there, or shared.
    """
    chain.lock(vat)
    contract = contracts_of(term.plain() for term in Term.objects.current(vat)).get(contract_type)
    if contract is None or charge not in contract.versions:
        raise Refused(_("Questo corrispettivo non è più nel registro: ricarica la pagina."))
    if network not in versions_by_code(Network, vat) or category not in versions_by_code(Category, vat):
        raise Refused(_("Scegli una rete e una categoria del registro."))
    cell = {"network": network, "category": category}
    line = {**cell, "contract_type": contract_type, "charge": charge}
    covered = Q(contract_type=contract_type, charge=charge) | ~(Q(contract_type=contract_type) | Q(quantity=0))
    entered = Driver.objects.current(vat).filter(covered, **cell).values("month")
    drivers = []
    for volume in Volume.objects.current(vat).filter(**cell, month__year=year).exclude(month__in=entered):
        if factor := UNITS_PER_MWH.get(contract.term(charge, volume.month).unit):
            quantity = Decimal(f"{(volume.heat_mwh * factor).normalize():f}")
            drivers.append(Driver(operator_id=vat, **line, month=volume.month, quantity=quantity))
    return record(drivers, author=author, reason=_("Quantità prese dal calore erogato"))
