"""A wrong clock is warned of, and does not spoil the entries that follow."""

from contextlib import contextmanager
from datetime import timedelta
from unittest import mock

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from registers.ledger import clock
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.history.effects import effect_of
from reporting.nightly.watch import is_due
from reporting.proof.models import VerificationRun
from tests.support.register import VAT, put, volume

pytestmark = pytest.mark.usefixtures("operator")


@contextmanager
def clock_off_by(**span):
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(**span)):
        yield


def write(revenue):
    return put(volume(revenue=revenue), reason="Prova").entries[0]


def revenue(as_of):
    return Volume.objects.current(VAT, as_of).get().revenue_eur


@pytest.mark.parametrize("days", [365, -2])
def test_pages_warn_before_a_leap_and_a_program_is_told_but_not_refused(days, login, caplog):
    clerk = login("clerk")
    assert "Controlla la data" not in clerk.get(reverse("audit", args=[VAT])).text
    with clock_off_by(days=days):
        clerk.force_login(User.objects.get())
        assert f"ora è il {timezone.localdate():%d/%m/%Y}" in clerk.get(reverse("audit", args=[VAT])).text
        assert write("1").recorded_at == timezone.now()
        assert "Se l’orologio sbaglia" in caplog.text
        assert clock.warning() == ""


def test_at_a_terminal_an_import_asks_first(tmp_path):
    table = tmp_path / "volumi.csv"
    table.write_text("rete,categoria,mese,calore_mwh,ricavi_eur\nR1,DOM,2026-10,100,12000\n")
    with clock_off_by(days=365), mock.patch("sys.stdin"), mock.patch("builtins.input", side_effect=["", "sì"]):
        with pytest.raises(Refused, match="Nulla è stato registrato"):
            call_command("import_files", str(table))
        assert not Volume.objects.exists()
        call_command("import_files", str(table))
    assert Volume.objects.count() == 1


def test_a_nightly_run_under_a_fast_clock_does_not_stop_the_next():
    VerificationRun.objects.create(time=timezone.now() + timedelta(days=365), faults=[], receipts=[])
    assert is_due(timezone.now())


def test_after_a_leap_the_register_goes_on_with_true_times():
    before = write("1")
    with clock_off_by(days=365):
        leap = write("2")
    after = write("3")
    assert before.recorded_at < after.recorded_at <= timezone.now()
    assert [revenue(moment) for moment in (after.just_before, timezone.now())] == [1, 3]
    assert [move[2:] for move in effect_of(VAT, leap)] == [(1, 2)]


def test_a_clock_that_falls_back_months_into_the_registers_past_backdates_nothing():
    for days in (10, 90):
        with clock_off_by(days=days):
            last = write(str(days))
    assert write("1").recorded_at > last.recorded_at


def test_a_small_step_back_keeps_times_rising():
    first = write("1")
    with clock_off_by(minutes=-5):
        assert write("2").recorded_at > first.recorded_at
