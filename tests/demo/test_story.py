from datetime import date
from decimal import Decimal

from django.contrib.auth import authenticate
from django.utils import timezone

from registers.doubts.checks import open_doubts
from registers.findings.queries import open_findings
from registers.invoices.coverage import coverage
from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.volumes.models import Volume
from reporting.demo import safeguard, story
from reporting.refunds.matching import progress_of
from reporting.refunds.operations import plan_of
from reporting.seals.queries import latest_submissions, standing
from reporting.verification.register import verify_register
from tariffs.market.models import MarketValue
from tariffs.results.years import compute_year, stored_year
from tests.support.register import put, volume


def test_the_demo_shows_what_it_promises_and_verifies(db, rf):
    story.tell()
    assert {year: sealed.cap_eur for year, sealed in latest_submissions(story.VAT).items()} == {
        2024: Decimal("26218474.30")
    }
    assert stored_year(story.VAT, 2025).summary.excess_eur == Decimal("189964.93")
    assert Volume.objects.of(story.VAT).filter(entry__reason__contains="cifre invertite").count() == 1
    assert len(open_findings(story.VAT)) == 1
    assert [coverage(story.VAT, year).unreconciled_cells for year in (2024, 2025, 2026)] == [0, 0, 1]
    assert latest_submissions(safeguard.VAT)[2024].safeguard
    today = timezone.localdate()
    on_time, late = (standing(vat, 2024, today) for vat in (story.VAT, safeguard.VAT))
    assert (on_time.state, on_time.nothing_to_send, on_time.versions[0].filing) == ("filed", True, None)
    assert late.first_filing.filed_on >= timezone.localdate(late.latest.entry.recorded_at)
    tiered = [line for line in compute_year(Position.at(safeguard.VAT), 2025).lines if line.driver.points]
    assert {line.driver.charge for line in tiered if line.amount_eur} >= {"scaglione_1", "scaglione_2", "scaglione_3"}
    assert all(authenticate(rf.get("/"), email=email, password=story.PASSWORD) for email in story.LOGINS.values())
    doubts = [
        doubt for vat in (story.VAT, safeguard.VAT) for year in (2024, 2025, 2026) for doubt in open_doubts(vat, year)
    ]
    assert [(doubt.code, doubt.key) for doubt in doubts] == [("twice", ("R02", date(2026, 2, 1)))]  # the extra invoice
    refund = progress_of(plan_of(story.VAT, 2025))
    assert 0 < refund.issued_eur == stored_year(story.VAT, 2025).summary.excess_eur - refund.due_eur
    assert refund.due_eur > 0
    assert verify_register().faults == []
    invented = MarketValue.objects.filter(second_hand=False)
    assert {value.series for value in invented if value.last_month.year > 2024} == {"CMEM", "GASOLIO"}
    assert not any(own.overlaps(real) for own in invented for real in MarketValue.objects.filter(second_hand=True))
    valley = stored_year(story.VAT, 2026).summary.networks[2]
    assert (valley.network.area, valley.totals.priced) == ("non metanizzata", True)
    assert "inventata" in stored_year(story.VAT, 2026).summary.rules.constants["PCI_o"].source
    before = stored_year(story.VAT, 2026).summary.totals.cap_eur
    put(volume(network="R01", month=date(2026, 11, 1)))
    assert stored_year(story.VAT, 2026).summary.totals.cap_eur > before == Decimal("19612452.77")
    entries = Entry.objects.count()
    story.tell()
    assert Entry.objects.count() == entries
