from datetime import UTC, datetime

import pytest

from registers.ledger import chain
from reporting.nightly.watch import is_due, verify_and_report
from reporting.proof.models import VerificationRun
from tests.support.database import without_triggers
from tests.support.register import VAT, make_user

NIGHT = datetime(2027, 1, 10, 2, 30, tzinfo=UTC)  # 03:30 in Rome


@pytest.mark.parametrize(
    ("day", "hour", "due"), [(10, 3, False), (10, 14, False), (11, 1, False), (11, 2, True), (11, 8, True)]
)
def test_it_runs_each_night_or_at_the_first_chance_after(db, day, hour, due):
    VerificationRun.objects.create(time=NIGHT, faults=[], receipts=[])
    assert is_due(NIGHT.replace(day=day, hour=hour)) is due


def test_the_last_good_receipts_expose_a_removed_entry_every_day(operator, mailoutbox, caplog):
    make_user("administrator")
    make_user("clerk")
    assert verify_and_report(NIGHT).faults == []
    assert mailoutbox == []

    last = chain.head(VAT).pk
    with without_triggers() as cursor:
        cursor.execute("DELETE FROM registers_grant WHERE entry_id = %s", [last])
        cursor.execute("DELETE FROM registers_entry WHERE id = %s", [last])

    assert VAT in verify_and_report(NIGHT).faults[0]
    assert verify_and_report(NIGHT).faults
    assert [mail.to for mail in mailoutbox] == [["administrator@example.org"]] * 2
    assert "FAILED" in caplog.text
