"""What is left to do for a year, each item with the page that settles it."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from registers.access.rights import Right
from registers.findings.queries import State, open_findings
from registers.formats import day, euro, number, spoken_months
from registers.invoices.coverage import coverage
from registers.invoices.reconciliation.cells import buckets_of
from registers.pages.parameters import link
from reporting.doubts.kept import kept_doubts
from reporting.excess.balance import kept_balances, open_balance
from reporting.home.glance import due
from reporting.prior.comparison import departures
from reporting.seals.models import Submission
from reporting.seals.queries import Standing, standing
from reporting.submissions.differences import kept_differences, years_with_other_totals
from reporting.year.remedies import remedy_url
from tariffs.imports.models import StagedImport
from tariffs.market.names import series_name
from tariffs.method.articles import in_scope
from tariffs.method.inputs import Inputs
from tariffs.method.trace import Gap
from tariffs.results.kept import KeptWhenSettled, Present, by_year
from tariffs.results.wording import describe_gaps, describe_notices
from tariffs.results.years import StoredYear, Year

Urgency = Literal["bad", "warn", "neutral"]
DEADLINE_NEAR_DAYS = 30

_ORDER = ("bad", "warn", "neutral")
_TITLES = {
    "volume": gettext_noop("Calore e ricavi da inserire"),
    "market": gettext_noop("Valori di mercato mancanti"),
    "constant": gettext_noop("Regole da completare"),
    "gamma": gettext_noop("Produzione da inserire"),
    "emissions": gettext_noop("Emissioni da inserire"),
    "networks": gettext_noop("Nessuna rete da contare"),
    "drivers": gettext_noop("Quantità dei contratti da inserire"),
    "index": gettext_noop("Indici da inserire"),
}


class Task(NamedTuple):
    code: str
    urgency: Urgency
    title: str
    text: str
    url: str


_TASKS: KeptWhenSettled[list[Task]] = KeptWhenSettled(128)
_STANDINGS: KeptWhenSettled[Standing] = KeptWhenSettled(64)
_MOVED: KeptWhenSettled[dict[int, None]] = KeptWhenSettled(32)


def things_to_do(year: StoredYear, today: date, rights: set[Right]) -> list[Task]:
    """The most urgent first."""
    tasks = [
        *_doubts(year),
        *_missing(year, today, rights),
        *(_downloaded() if Right.ADMINISTER in rights else ()),
        *_about_the_register(year, today),
        *_notices(year),
    ]
    return sorted(tasks, key=lambda task: _ORDER.index(task.urgency))


def _about_the_register(year: StoredYear, today: date) -> list[Task]:
    present, shown = year.present, year.summary.year
    return [
        *_TASKS.get(present, ("invoices", shown), lambda: list(_invoices(year)), years=[shown]),
        *_TASKS.get(present, "findings", lambda: list(_findings(year.operator)), years=()),
        *_submissions(year, today),
    ]


def _doubts(year: StoredYear) -> Iterator[Task]:
    if count := len(kept_doubts(year.present, year.summary.year)):
        text = ngettext("%(count)s cifra sembra fuori scala.", "%(count)s cifre sembrano fuori scala.", count)
        url = link("doubts", year.operator, year.summary.year)
        yield Task("doubts", "bad", _("Cifre da controllare"), text % {"count": number(count)}, url)


def _missing(year: Year, today: date, rights: set[Right]) -> Iterator[Task]:
    vat, shown = year.operator, year.summary.year
    by_kind: dict[str, list[Gap]] = {}
    for gap in due(year.summary.gaps, today):
        by_kind.setdefault(gap.kind, []).append(gap)
    for kind, gaps in by_kind.items():
        first = min(gaps, key=lambda gap: gap.month or date.min)
        url = remedy_url(vat, shown, first, link("home", vat, shown))
        if kind == "market":
            url = link("missing", vat, shown)
        elif Right.ENTER not in rights:
            url = link("year", vat, shown)
        title = _(_TITLES[kind]) if kind in _TITLES else _("Contratti da correggere")
        yield Task(f"missing_{kind}", "warn", title, _one_sentence(first, gaps), url)


def _one_sentence(first: Gap, gaps: list[Gap]) -> str:
    """For gaps of one kind, however many."""
    subjects = list(dict.fromkeys(gap.subject for gap in gaps))
    values = {"months": spoken_months(gap.month for gap in gaps if gap.month), "count": len(subjects)}
    if first.kind == "market":
        return _("Per %(months)s: %(series)s.") % {**values, "series": ", ".join(map(series_name, subjects))}
    if first.kind == "volume":
        return (
            ngettext("Per %(months)s, in %(count)s rete.", "Per %(months)s, in %(count)s reti.", len(subjects)) % values
        )
    sentence = describe_gaps(gap for gap in gaps if gap[:3] == first[:3])[0].text
    others = len({gap[:3] for gap in gaps}) - 1
    more = ngettext("C’è %(count)s altro caso simile.", "Ci sono altri %(count)s casi simili.", others)
    return f"{sentence} {more % {'count': others}}" if others else sentence


def _downloaded() -> Iterator[Task]:
    if staged := StagedImport.objects.filter(operator=None, author="", status=StagedImport.Status.WAITING).first():
        text = _("Il file scaricato da ARERA attende la tua conferma.")
        yield Task("download", "warn", _("Nuovi valori di mercato"), text, link("shared_import_preview", staged.pk))


def _invoices(of: StoredYear) -> Iterator[Task]:
    vat, year = of.operator, of.summary.year
    if not buckets_of(vat, year).exists():
        return
    found = coverage(vat, year, of.present.invoiced_cells(year))
    if count := found.waiting_lines:
        text = ngettext("%(count)s riga, per %(amount)s.", "%(count)s righe, per %(amount)s.", count)
        text %= {"count": number(count), "amount": euro(found.waiting_eur)}
        yield Task("invoices_waiting", "warn", _("Fatture da attribuire"), text, link("invoice_waiting", vat))
    if count := found.unreconciled_cells:
        text = ngettext(
            "%(count)s cifra mensile è diversa dalle fatture.",
            "%(count)s cifre mensili sono diverse dalle fatture.",
            count,
        )
        url = link("reconciliation", vat, year, state="different")
        yield Task("unreconciled", "warn", _("Fatture da riconciliare"), text % {"count": number(count)}, url)
    if count := found.uninvoiced_cells:
        text = ngettext(
            "%(count)s cifra mensile non ha ancora fatture.", "%(count)s cifre mensili non hanno ancora fatture.", count
        )
        url = link("reconciliation", vat, year, state="uninvoiced")
        yield Task("uninvoiced", "neutral", _("Fatture da importare"), text % {"count": number(count)}, url)


def _findings(vat: str) -> Iterator[Task]:
    states, url = Counter(open_findings(vat).values_list("state", flat=True)), link("findings", vat)
    if count := states[State.WAITING]:
        text = ngettext("%(count)s rilievo attende una risposta.", "%(count)s rilievi attendono una risposta.", count)
        yield Task("findings", "warn", _("Rilievi del revisore"), text % {"count": count}, url)
    elif count := states[State.ANSWERED]:
        text = ngettext("%(count)s risposta attende il revisore.", "%(count)s risposte attendono il revisore.", count)
        yield Task("findings", "neutral", _("Rilievi del revisore"), text % {"count": count}, url)


def _changed_seals(year: StoredYear, latest: Submission | None) -> Iterator[Task]:
    """The year shown is compared figure by figure, the others by their totals."""
    vat, shown = year.operator, year.summary.year
    moved = by_year(_MOVED, year.present, lambda years: dict.fromkeys(years_with_other_totals(vat, years)))
    changed = moved.keys() - {shown}
    if latest and kept_differences(year.present, latest):
        changed.add(shown)
    title = _("L’anno sigillato è cambiato")
    text = _("Un valore è cambiato dopo il sigillo: guarda la differenza e valuta una rettifica.")
    for sealed in sorted(changed):
        yield Task("sealed_changed", "bad", f"{title} ({sealed})", text, link("closing", vat, sealed))


def _was_in_scope(inputs: Inputs, year: int) -> bool:
    profile = inputs.profile(year)
    return profile is None or year not in inputs.rule_sets or in_scope(profile.power_mw, inputs.rules(year))


def _standing(present: Present, year: int, today: date) -> Standing:
    return _STANDINGS.get(present, (year, today), lambda: standing(present.operator, year, today), years=())


def _submissions(year: StoredYear, today: date) -> Iterator[Task]:
    """Last year's deadline too, since it falls in this one. A year out of scope (Art. 2.2) owes nothing."""
    vat, shown = year.operator, year.summary.year
    balances = [balance for balance in kept_balances(year.present) if _was_in_scope(year.inputs, balance.year)]
    previous, current = (_standing(year.present, owed, today) for owed in (shown - 1, shown))
    if not year.updating:
        yield from _changed_seals(year, current.latest)
        if current.prior and not current.latest and departures(current.prior, year.summary):
            text = _("Il registro dà cifre diverse da quelle già inviate: guardale e valuta una rettifica.")
            yield Task("prior_differs", "warn", _("Comunicazione da confrontare"), text, link("closing", vat, shown))
    with_figures = {balance.year for balance in balances if balance.figures.revenue_eur is not None}
    for owed in (previous, current):
        if owed.year in with_figures and (task := filing_task(vat, owed)):
            yield task
    if (amount := open_balance(balances, today)) > 0:
        text = _("%(amount)s da detrarre dai vincoli successivi (art. 8.2).") % {"amount": euro(amount)}
        yield Task("excess", "neutral", _("Eccedenze ancora aperte"), text, link("excess", vat, shown))


def filing_task(vat: str, owed: Standing) -> Task | None:
    title, url = _("Comunicazione del %(year)s") % {"year": owed.year}, link("closing", vat, owed.year)
    if owed.nothing_to_send:
        return None
    if owed.first_filing:
        return Task("rectification", "warn", title, _("La rettifica è sigillata: inviala e registra l’invio."), url)
    urgency: Urgency = "warn" if owed.days_left <= DEADLINE_NEAR_DAYS else "neutral"
    text = (
        _("È sigillata: va inviata entro il %(day)s.") if owed.latest else _("Va sigillata e inviata entro il %(day)s.")
    )
    if owed.days_left < 0:
        urgency, text = "bad", _("Il termine del %(day)s è passato e non risulta inviata.")
        if not owed.latest:
            text += " " + _("Se l’hai già inviata, registra qui le sue cifre.")
    return Task("deadline", urgency, title, text % {"day": day(owed.deadline)}, url)


def _notices(year: Year) -> Iterator[Task]:
    notices = describe_notices(year.summary)
    if text := notices.get("cmem_high"):
        url = link("market_series", year.summary.year, "CMEM")
        yield Task("cmem_high", "neutral", _("Prezzo del gas eccezionale"), text, url)
    if text := notices.get("negative_environmental"):
        url = link("production", year.operator)
        yield Task("negative_environmental", "neutral", _("Emissioni da controllare"), text, url)
