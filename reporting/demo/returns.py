"""Invented operators that keep their registers elsewhere, and the returns that they send to the regulator."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from stdnum import luhn

from registers.files.store import Upload
from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.months import months_of
from registers.recording import record
from registers.volumes.models import Volume
from reporting.returns.expected import Expected, set_expected
from reporting.returns.package import return_name, return_zip
from reporting.returns.receiving import receive
from reporting.submissions.sealing import seal
from tariffs.market.models import MarketValue, bracket, read_brackets

YEAR = 2025
_AUTHOR = "altrove@example.org"
_MWH_BY_MONTH = (1900, 1650, 1250, 700, 250, 150, 120, 120, 180, 620, 1350, 1800)
# Name, revenue in €/MWh, and whether its administrator raised January's CMEM.
_SENDERS: tuple[tuple[str, Decimal | int, bool], ...] = (
    ("Calore Alfa S.p.A. (inventata)", 112, False),
    ("Calore Beta S.r.l. (inventata)", 116, False),
    ("Calore Gamma S.p.A. (inventata)", Decimal("119.6"), True),  # over the true cap, and under the raised one
    ("Calore Delta S.r.l. (inventata)", 74, False),
)


def invented_vat(number: int) -> str:
    digits = f"{9_000_000 + number}001"
    return digits + luhn.calc_check_digit(digits)


def add_received_returns(*, author: str) -> None:
    names = [*(name for name, *_rest in _SENDERS), "Calore Epsilon S.r.l. (inventata)"]  # the last has sent nothing
    set_expected([Expected(invented_vat(number), name, YEAR) for number, name in enumerate(names)], author=author)
    for number, (name, price, raised) in enumerate(_SENDERS):
        receive(invented_return(invented_vat(number), name, price, raised_cmem=raised), author=author)


def invented_return(
    vat: str, name: str, eur_mwh: Decimal | int, *, raised_cmem: bool = False, networks: int = 1
) -> Upload:
    """Entered and sealed as anywhere else, in a transaction that is then undone: only the zip remains."""
    with transaction.atomic():
        record(_register(vat, name, eur_mwh, networks), author=_AUTHOR)
        if raised_cmem:
            record([_raised_cmem()], author=_AUTHOR, reason="Aggiornamento (inventato)")
        submission = seal(vat, YEAR, author=_AUTHOR, acknowledged=True)
        upload = Upload(return_name(submission), return_zip(submission))
        transaction.set_rollback(True)
    return upload


def _register(vat: str, name: str, eur_mwh: Decimal | int, networks: int) -> Iterator[Fact]:
    yield OperatorProfile(operator_id=vat, name=name, power_mw=Decimal(60))
    categories = {"DOM": ("Domestici", "agevolata"), "TER": ("Terziario", "ordinaria")}
    for code, (label, heat_vat) in categories.items():
        yield Category(
            operator_id=vat, code=code, name=label, heat_vat=heat_vat, gas_excise="civile", metering="a monte"
        )
    for code in (f"R{number + 1}" for number in range(networks)):
        place = {"territory": "Lombardia", "area": "metanizzata", "valid_from": date(YEAR, 1, 1)}
        yield Network(operator_id=vat, code=code, name=f"Rete inventata {code}", **place)
        mix = {"gas_mwh": Decimal(18000), "total_mwh": Decimal(30000), "emissions_kg_mwh": Decimal(160)}
        yield Production(operator_id=vat, network=code, year=YEAR - 1, **mix)
        for month, heat in zip(months_of(YEAR), map(Decimal, _MWH_BY_MONTH), strict=True):
            for category in categories:
                cell = {"network": code, "category": category, "month": month}
                yield Volume(operator_id=vat, **cell, heat_mwh=heat, revenue_eur=heat * eur_mwh)


def _raised_cmem() -> MarketValue:
    """By a tenth."""
    january = MarketValue.objects.current(None).filter(series="CMEM", first_month=date(YEAR, 1, 1)).latest("id")
    raised = read_brackets(january.brackets)[0].value * Decimal("1.1")
    return january.revised(brackets=[bracket(raised)], source="Valore inventato", second_hand=False)
