from statistics import median
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from tariffs.estimate.backtest import HIDINGS, trials, width_percent
from tariffs.estimate.sample import sample


class Command(BaseCommand):
    help = _("Nasconde valori di mercato noti e misura quante volte la stima contiene il vincolo vero.")

    def handle(self, *args: Any, **options: Any) -> None:
        """Prints the table of docs/reference/estimate.md."""
        inputs, volumes = sample()
        self.stdout.write("| Hidden | Trials | Range holds the cap | Median width | Largest error of the middle |")
        self.stdout.write("|---|---|---|---|---|")
        for name, hiding in HIDINGS.items():
            found = list(trials(inputs, volumes, hiding))
            held = 100 * sum(trial.holds for trial in found) / len(found)
            width, error = median(width_percent(t.estimate) for t in found), max(t.error_percent for t in found)
            self.stdout.write(f"| {name} | {len(found)} | {held:.1f}% | {width:.1f}% | {error:.1f}% |")
