"""Two operators with a row in every table that a route can name, and the installation's own."""

from datetime import UTC, datetime
from decimal import Decimal

from registers.access.invitations import invite
from registers.evidence.attaching import attach
from registers.files.store import Upload
from registers.findings.operations import write_finding
from registers.imports.models import ColumnMapping
from registers.invoices.mapping.models import LineRule, PointRule, UnitRule
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.invoices.storing.billing_columns import COLUMNS
from registers.ledger.position import Position
from reporting.demo.returns import invented_vat
from reporting.excess.models import Deduction
from reporting.price_sheets.content import notice_content
from reporting.price_sheets.publishing import publish
from tariffs.contracts.models import Driver, SafeguardChoice, Term
from tariffs.imports.staging import stage
from tariffs.market.models import MarketValue
from tariffs.rules.models import DeclaredGamma
from tests.support import invoices
from tests.support.points import consumption
from tests.support.register import put
from tests.support.returns import received, sent
from tests.support.submissions import DECEMBER, complete_2024

YEAR = 2024
AUTHOR = "prova@example.org"


def fill_operator(vat, name):
    complete_2024(vat, name)
    own = {"operator_id": vat}
    cell = {**own, "network": "R1", "category": "DOM"}
    put(
        Term(**own, contract_type="T", name="prezzo", formula="100", unit="€/MWh"),
        Driver(**cell, month=DECEMBER, contract_type="T", charge="prezzo", quantity=Decimal(100)),
        SafeguardChoice(**own, year=YEAR, chosen=True),
        DeclaredGamma(**own, network="R1", year=2026, gamma=Decimal(1), justification="Prova"),
        PointRule(**cell, code="ALTRO"),
        consumption("ALTRO", 100_000, year=YEAR, first=12, vat=vat),
        LineRule(**own, text="bollo", kind="stamp_duty"),
        NumberRange(**own, year=2023, first=2, last=9, note="Gas"),
        ControlTotal(**own, year=2023, basis="accounts", amount_eur=Decimal(0), source="Bilancio"),
        UnitRule(**own, unit="secchi", kwh=Decimal(1)),
        ColumnMapping(**own, name="Gestionale", headings={column.name: column.name for column in COLUMNS}),
    )
    put(Deduction(**own, excess_year=YEAR, year=2025, amount_eur=Decimal(1), basis="Prova"))
    attach(vat, Upload("verbale.txt", vat.encode()), author=AUTHOR, year=YEAR)
    write_finding(vat, author=AUTHOR, title="Prova", text="Prova")
    invoices.load(invoices.xml(seller=vat), invoices.rejection("IT1_X.xml"), vat=vat)
    stage([Upload("vuoto.csv", b"rete\n")], vat, author=AUTHOR)
    publish(notice_content(Position.at(vat), YEAR), author=AUTHOR, at=datetime(2025, 1, 1, tzinfo=UTC))
    return vat


def fill_installation(administrator):
    attach(None, Upload("fonte.txt", b"fonte"), author=AUTHOR, subject=MarketValue.objects.first())
    stage([Upload("vuoto.csv", b"serie\n")], None, author=AUTHOR)
    invite(administrator, "ospite@example.org", "regulator")
    received(sent(vat=invented_vat(99)))
