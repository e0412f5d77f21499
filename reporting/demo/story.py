"""Fills an empty register with the demo: what a clerk, a manager and an auditor would have done in three years."""

from datetime import date
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from registers.access.accounts import create_user
from registers.access.models import INSTALLATION_ROLES, Grant, Role
from registers.evidence.attaching import attach
from registers.files.store import Upload
from registers.findings.operations import write_finding
from registers.ledger import chain
from registers.recording import record
from reporting.demo.invoices import add_invoices
from reporting.demo.market import fill_holes, invent_oil_constants
from reporting.demo.names import contract_names
from reporting.demo.refunds import add_refund
from reporting.demo.returns import add_received_returns
from reporting.demo.safeguard import add_safeguard_operator
from reporting.prior.models import PriorFiling
from reporting.seals.models import Filing
from reporting.submissions.sealing import seal
from tariffs.imports.operation import Order, run_import
from tariffs.results.recompute import catch_up
from tariffs.results.years import stored_year

DATA = Path(__file__).parent / "data"
_ILLUSTRATIVE = DATA / "valori_illustrativi.csv"
VAT, PASSWORD = "12345670017", "caldaia-2026"
LOGINS = {
    Role.CLERK: "addetto@example.org",
    Role.MANAGER: "responsabile@example.org",
    Role.AUDITOR: "revisore@example.org",
    Role.REGULATOR: "regolatore@example.org",
    Role.ADMINISTRATOR: "amministratore@example.org",
}
CLERK, MANAGER, AUDITOR, REGULATOR, ADMINISTRATOR = LOGINS.values()

# The example's valley gets gas in 2025. The demo's does not, so as to show heating oil too.
_GAS_ARRIVES = b"R03,Valle Alta,Trentino-Alto Adige,metanizzata,,no,2025-01\n"
# First imported with two digits swapped, then corrected to the example's own figure.
_RIGHT, _MISTYPED = b"R02,TER,2025-01,2768.540,", b"R02,TER,2025-01,2678.540,"


@transaction.atomic
def tell() -> None:
    """Once: a demo that was started before keeps what its visitors entered."""
    chain.lock(None)
    if chain.head(VAT):
        return
    fill_holes(_ILLUSTRATIVE, author=ADMINISTRATOR)
    invent_oil_constants(author=ADMINISTRATOR)
    _import_and_correct()
    record(contract_names(VAT), author=CLERK)
    add_invoices(VAT, author=CLERK)
    second = add_safeguard_operator(clerk=CLERK, manager=MANAGER)
    for role, email in LOGINS.items():
        user = create_user(email, PASSWORD, role, None if role in INSTALLATION_ROLES else VAT, author=ADMINISTRATOR)
        if role not in INSTALLATION_ROLES:
            record([Grant(operator_id=second, user=user, email=email, role=role)], author=ADMINISTRATOR, action="grant")
    catch_up()
    _close_2024(on_time=VAT, late=second)
    add_received_returns(author=REGULATOR)
    add_refund(VAT, 2025, author=CLERK)
    write_finding(
        VAT,
        author=AUDITOR,
        title="Ricavi 2025 oltre il vincolo",
        text="I ricavi del 2025 superano il vincolo. Come tratterete l’eccedenza (art. 8.2)? (Rilievo inventato.)",
        year=2025,
    )


def _import_and_correct() -> None:
    files = {path.name: path.read_bytes() for path in sorted(DATA.glob("*.csv"))}
    del files[_ILLUSTRATIVE.name]
    files["reti.csv"] = files["reti.csv"].replace(_GAS_ARRIVES, b"")
    mistyped = [Upload(name, content.replace(_RIGHT, _MISTYPED)) for name, content in files.items()]
    run_import(Order(mistyped, VAT), author=CLERK)
    reason = "Due cifre invertite nella lettura di gennaio (correzione inventata)"
    outcome = run_import(
        Order([Upload("volumi-corretti.csv", files["volumi.csv"])], VAT), author=CLERK, reason=reason
    ).outcome
    corrected = outcome.corrections()[0].fact
    minutes = Upload("verbale-di-lettura.txt", b"Verbale inventato: R02, terziario, gennaio 2025, 2.768,540 MWh.\n")
    attach(VAT, minutes, author=CLERK, subject=corrected)


def _close_2024(*, on_time: str, late: str) -> None:
    """A seal bears today's date. So one operator had filed before it kept the register, and the other files today."""
    totals = stored_year(on_time, 2024).summary.totals
    figures = {"revenue_eur": totals.revenue_eur, "cap_eur": totals.cap_eur, "heat_mwh": totals.heat_mwh}
    sent = {"filed_on": date(2025, 6, 24), "protocol": "INVENTATO-0001"}
    record([PriorFiling(operator_id=on_time, year=2024, **figures, **sent)], author=MANAGER)
    for vat in (on_time, late):
        seal(vat, 2024, author=MANAGER, acknowledged=True)
    filing = Filing(operator_id=late, year=2024, number=0, filed_on=timezone.localdate(), protocol="INVENTATO-0002")
    record([filing], author=MANAGER)
