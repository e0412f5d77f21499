"""A wrong clock is warned of, and does not spoil the entries that follow."""

from contextlib import contextmanager
from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from registers.ledger import chain
from registers.recording import rehearsal
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.history.effects import effect_of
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


@pytest.mark.parametrize("days", [365, -365])
def test_a_leap_is_refused_once_with_both_dates_and_accepted_when_repeated(days):
    head, today = chain.head(VAT), f"{timezone.localdate():%d/%m/%Y}"
    with clock_off_by(days=days):
        with rehearsal([volume()]) as outcome:
            assert outcome.problems == []
        with pytest.raises(Refused, match=f"oggi è il {timezone.localdate():%d/%m/%Y}.* è del {today}"):
            write("1")
        assert chain.head(VAT) == head
        assert write("1").recorded_at == timezone.now()


def test_after_a_leap_the_register_goes_on_with_true_times():
    before = write("1")
    with clock_off_by(days=365):
        with pytest.raises(Refused):
            write("2")
        leap = write("2")
    after = write("3")
    assert before.recorded_at < after.recorded_at <= timezone.now()
    assert [revenue(moment) for moment in (after.just_before, timezone.now())] == [1, 3]
    assert [move[2:] for move in effect_of(VAT, leap)] == [(1, 2)]


def test_a_clock_that_falls_back_into_the_registers_past_is_warned_of():
    for days in (10, 30):
        with clock_off_by(days=days):
            write(str(days))
    with pytest.raises(Refused, match="orologio"):
        write("1")


def test_a_small_step_back_keeps_times_rising():
    first = write("1")
    with clock_off_by(minutes=-5):
        assert write("2").recorded_at > first.recorded_at
