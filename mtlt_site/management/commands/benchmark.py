import compileall
import os
import platform
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.benchmarks import crowd, edits, invoices, pages, points, recompute, returns, tables
from registers.subjects import APPS

# Each takes its folder and whether to run on a token amount of data.
PARTS: dict[str, Callable[[Path, bool], Iterable[str]]] = {
    "recompute": lambda folder, quick: recompute.measure(folder, *((10, 1) if quick else (1000, 5))),
    "pages": lambda folder, quick: pages.measure(folder, *((1, 3) if quick else (50, 40))),
    "crowd": lambda folder, quick: crowd.measure(folder, *((1, 1) if quick else (50, 5))),
    "edits": lambda folder, quick: chain(
        edits.measure(folder, 2_000 if quick else 12_000), edits.measure_tables(folder, 240 if quick else 240_000)
    ),
    "invoices": lambda folder, quick: invoices.measure(folder, *((200, 20) if quick else (250_000, 5_000))),
    "points": lambda folder, quick: points.measure(folder, *((100, 2) if quick else (50_000, 40))),
    "returns": lambda folder, quick: returns.measure(folder, 2 if quick else 200),
    "tables": lambda folder, quick: tables.measure(folder, *((240, 180) if quick else (240_000, 180_000, 5))),
    "limit": lambda folder, quick: tables.measure_limit(folder, 240 if quick else 2_000_000),
}
ON_REQUEST = ("limit",)  # it takes longer than all the others together


class Command(BaseCommand):
    help = _("Misura la velocità su dati inventati, senza toccare il registro.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--only", choices=PARTS, action="append", help=_("solo questa parte"))
        parser.add_argument("--quick", action="store_true", help=_("su dati minimi, per provare che funziona"))

    def handle(self, *, only: list[str] | None, quick: bool, **options: Any) -> None:
        self.stdout.write(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
        for app in ("mtlt_site", *APPS):  # as an installer would, or each process may have to compile what it loads
            compileall.compile_dir(apps.get_app_config(app).path, quiet=2)
        for name in only or [name for name in PARTS if name not in ON_REQUEST]:
            self.stdout.write(f"\n{name}")
            with tempfile.TemporaryDirectory(prefix="mtlt-benchmark-") as folder:
                for line in PARTS[name](Path(folder), quick):
                    self.stdout.write(f"  {line}")
                    self.stdout.flush()
