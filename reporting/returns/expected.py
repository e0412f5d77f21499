"""The regulator's list of the operators that owe it a return."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from registers.masterdata.tax_numbers import is_vat
from registers.refusals import Problem, Refused
from reporting.returns.models import ExpectedFiler

MAX_FILERS = 2000


class Expected(NamedTuple):
    filer: str
    name: str
    first_year: int | None = None
    last_year: int | None = None


def expected_filers() -> dict[str, ExpectedFiler]:
    latest = ExpectedFiler.objects.order_by("filer", "-id").distinct("filer")
    return {row.filer: row for row in sorted(latest, key=lambda row: row.name.casefold()) if not row.withdrawn}


def _plain(row: ExpectedFiler) -> Expected:
    return Expected._make(getattr(row, name) for name in Expected._fields)


@transaction.atomic
def set_expected(wanted: Iterable[Expected], *, author: str) -> None:
    """The whole list: whoever is left out is no longer expected."""
    wanted, known = list(wanted), {vat: _plain(row) for vat, row in expected_filers().items()}
    if problems := _problems(wanted):
        raise Refused(problems)
    kept = {row.filer for row in wanted}
    changed = [ExpectedFiler(**row._asdict(), author=author) for row in wanted if known.get(row.filer) != row]
    gone = [
        ExpectedFiler(**row._asdict(), author=author, withdrawn=True) for row in known.values() if row.filer not in kept
    ]
    ExpectedFiler.objects.bulk_create(changed + gone)


def _problems(wanted: list[Expected]) -> list[Problem]:
    if len(wanted) > MAX_FILERS:
        return [Problem(_("L’elenco può avere %(limit)s esercenti al massimo.") % {"limit": MAX_FILERS})]
    problems, seen = [], set()
    for row in wanted:
        messages = [] if is_vat(row.filer) else [_("Non è una partita IVA: controlla le 11 cifre.")]
        try:
            ExpectedFiler(**row._asdict()).clean_fields(exclude=["author", "filer"])
        except ValidationError as error:
            labels = {field.name: field.verbose_name for field in ExpectedFiler._meta.fields}
            messages += [f"{labels[name]}: {found[0]}" for name, found in error.message_dict.items()]
        if row.filer in seen:
            messages.append(_("La partita IVA compare due volte."))
        if row.first_year and row.last_year and row.first_year > row.last_year:
            messages.append(_("L’ultimo anno viene prima del primo."))
        seen.add(row.filer)
        problems += [Problem(f"{row.filer[:20]} {row.name[:40]}: {message}") for message in messages]
    return problems


def as_text(rows: Iterable[ExpectedFiler]) -> str:
    return "\n".join("; ".join(str(part or "") for part in _plain(row)).rstrip("; ") for row in rows)


def from_text(text: str) -> list[Expected]:
    """Lines as typed or pasted from a spreadsheet, which drops a VAT number's leading zeros."""
    rows, problems = [], []
    for number, line in enumerate(text.splitlines(), 1):
        vat, name, *years = [part.strip() for part in re.split("[;\t]", line + ";")]
        while years and not years[-1]:
            years.pop()
        if len(years) > 2 or not all(re.fullmatch("([0-9]{4})?", year) for year in years):
            if number > 1 or any(map(str.isdigit, vat)):
                message = _(
                    "Riga %(number)s: scrivi partita IVA; ragione sociale; e, se serve, primo anno; ultimo anno."
                )
                problems.append(Problem(message % {"number": number}))
        elif (vat or name) and (number > 1 or any(map(str.isdigit, vat))):  # else the headings
            vat = vat.upper().removeprefix("IT").strip().zfill(11)
            rows.append(Expected(vat, name, *(int(year) if year else None for year in years)))
    if problems:
        raise Refused(problems)
    return rows
