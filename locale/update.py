"""Brings the English catalogue level with the sources, then compiles it. Needs GNU gettext.

Run `.venv/bin/python locale/update.py`, fill in each empty `msgstr` of en/LC_MESSAGES/django.po, and run it again.
The compiled django.mo is committed too, because an installation has no gettext.
"""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.commands import makemessages

SOURCES = ("mtlt_site", "registers", "reporting", "tariffs", "templates")
CATALOGUE = Path("locale/en/LC_MESSAGES/django.po")


class Extraction(makemessages.Command):
    """Django's `makemessages`, with a result that changes only when a sentence does."""

    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def find_files(self, root: str) -> list[Any]:
        return [file for folder in SOURCES for file in makemessages.Command.find_files(self, folder)]

    def write_po_file(self, potfile: str, locale: str) -> None:
        template = Path(potfile)
        template.write_text(re.sub(r'"POT-Creation-Date: .*\n', "", template.read_text("utf-8"), count=1), "utf-8")
        super().write_po_file(potfile, locale)


if __name__ == "__main__":
    os.chdir(Path(__file__).resolve().parents[1])
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    call_command(Extraction(), locale=["en"], no_location=True, no_wrap=True, no_obsolete=True, verbosity=0)
    subprocess.run(
        ["msgfmt", "--check-format", "--statistics", "-o", CATALOGUE.with_suffix(".mo"), CATALOGUE], check=True
    )
