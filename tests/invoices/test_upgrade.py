"""Invoices that an earlier release stored are read and allocated again, and their hashed rows stay as they are."""

from datetime import date
from importlib import import_module
from pathlib import Path

from django.apps import apps

import registers.migrations
from registers.invoices.allocation.index import Listing, Need, SdiNotice
from registers.invoices.allocation.models import Bucket, Supply
from registers.invoices.allocation.periods import whole_month
from registers.invoices.allocation.settlements import Settlement
from registers.invoices.issued.models import Invoice
from registers.invoices.reconciliation.cells import is_updating
from registers.invoices.tasks import after_upgrade
from registers.ledger import chain
from registers.ledger.position import Position
from reporting.submissions.differences import differences, invoiced_drift
from tariffs.results.years import compute_year
from tests.invoices.test_settlements import ADVANCES, TRUE_UP, bill, heat, lump
from tests.invoices.test_standing import THREE, art73, refusal
from tests.support.invoices import charge, load, totals, usual_rules, xml
from tests.support.register import VAT
from tests.support.submissions import DECEMBER, complete_2024, sealed

(MIGRATION,) = Path(registers.migrations.__file__).parent.glob("*_settlements.py")


def upgrade():
    import_module(f"registers.migrations.{MIGRATION.stem}").allocate_again(apps, None)
    assert is_updating(VAT)
    after_upgrade()


def test_the_content_that_is_hashed_is_what_the_first_release_stored(operator):
    load(art73(bill(3, *TRUE_UP, links=[1, 2])))
    assert Invoice.objects.get().content_hash == "3046cc58ba05fd9983cca0e80b5d310971caf9c43acb327ac9f3397f7881f041"


def test_links_art_73_and_outcomes_come_back_from_the_kept_originals(operator):
    usual_rules()
    by_day = [art73(xml(charge("1"), number="9", day=day.period[1])) for day in TRUE_UP]
    settled = [*ADVANCES, bill(3, *TRUE_UP, lump(-200), links=[1, 2])]
    load(*(file.replace(b"<Numero>", b"<Numero>A").replace(b"<IdDocumento>", b"<IdDocumento>A") for file in settled))
    load(*by_day, THREE, refusal("2", 2))
    head = chain.head(VAT)
    buckets = Bucket.objects.order_by("month", "reason").values_list("month", "reason", "amount_eur", "heat_kwh")
    right = list(buckets)
    for derived in (Listing, Need, SdiNotice, Supply):
        derived.objects.all().delete()

    upgrade()
    assert (list(buckets.all()), chain.head(VAT), is_updating(VAT)) == (right, head, False)
    assert totals() == {"allocated": "262.00", "refused": "20.00"}


def test_a_year_sealed_on_doubled_heat_shows_the_difference(db, monkeypatch):
    complete_2024()
    usual_rules()
    december, day = whole_month(DECEMBER), date(2025, 1, 5)
    reversal = xml(lump(12000, december), number="2", type_="TD04", day=day, corrects=("1", day))
    with monkeypatch.context() as as_written:
        as_written.setattr(Settlement, "read", lambda *_arguments: {})
        load(*(xml(heat(12000, 100_000, december), number=number, day=day) for number in "13"), reversal)
        submission = sealed()
    upgrade()
    year = compute_year(Position.at(VAT), 2024)
    moved = {found.code: (found.sealed, found.now) for found in differences(submission, year) if not found.network}
    assert moved == {"invoiced_heat_mwh": (200, 100)}
    assert "era 200,000 MWh, oggi 100,000 MWh" in invoiced_drift(year)[0]
