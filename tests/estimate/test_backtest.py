"""`./run backtest` on one territory of its six."""

import pytest

from tariffs.estimate.backtest import HIDINGS, trials
from tariffs.estimate.sample import sample


@pytest.fixture(scope="module")
def lombardy():
    inputs, volumes = sample()
    return inputs, [volume for volume in volumes if volume.network.startswith("Lombardia")]


@pytest.mark.parametrize("hidden", HIDINGS)
def test_the_range_holds_the_true_cap_nine_times_in_ten(lombardy, hidden):
    found = list(trials(*lombardy, HIDINGS[hidden]))
    assert len(found) >= 22
    assert all(trial.estimate.low < trial.estimate.middle < trial.estimate.high for trial in found)
    assert sum(trial.holds for trial in found) >= 0.9 * len(found)
