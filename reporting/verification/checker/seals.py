"""Each sealed version, worked out again at its own receipt, and against the register of today."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.chains import check_receipts
from reporting.verification.checker.disclosures import disclosed
from reporting.verification.checker.facts import KEYS
from reporting.verification.checker.findings import Findings, euros
from reporting.verification.checker.history import History
from reporting.verification.checker.reports import Register
from reporting.verification.checker.returns import (
    Figures,
    cap_in,
    differing,
    excluded_revenue,
    stated_figures,
    with_shipped,
    worked_figures,
)

SUBMISSIONS, SIGNED = "reporting.submission", "reporting.signedreturn"
MOST_FIGURES_NAMED = 8


def title_of(operator: str, year: int, number: int | None = None) -> str:
    """A sealed version by the name of its files, or else the year."""
    if number is None:
        return f"{operator} · {year}"
    return f"comunicazione-{operator}-{year}" + f"-rettifica-{number}" * bool(number)


def titled(title: str, sentences: Iterator[Fault] | list[Fault]) -> list[Fault]:
    return [(sentence, {**values, "title": title}) for sentence, values in sentences]


@dataclass
class Seals:
    """Those of one operator, whose chains have been found intact."""

    history: History
    operator: str
    today: Register
    read_document: Callable[[str], bytes]
    shipped: list[Row]  # the release's rules and values, each row with its `table`
    found: Findings

    def check(self) -> None:
        for row in self.today.rows(SUBMISSIONS):
            title = title_of(self.operator, row["year"], row["number"])
            if faults := list(check_receipts(row["receipt"], self.history.hashes)):
                self.found.faults += faults
                continue
            try:
                self.check_version(row, title)
            except (LookupError, ValueError, TypeError, ArithmeticError):
                sentence = gettext_noop("%(title)s: il file JSON sigillato non ha la forma di una comunicazione.")
                self.found.faults.append((sentence, {"title": title}))

    def check_version(self, row: Row, title: str) -> None:
        content, then = (
            json.loads(self.read_document(row["json_sha256"])),
            self.history.register(self.operator, row["receipt"]),
        )
        then.covering, stated = self.today.covering, stated_figures(content)
        faults = [*self.identity(row, content, stated), *recomputed(then, content, stated), *unbalanced(then, content)]
        self.found.faults += titled(title, faults)
        if faults:
            return
        sentence = gettext_noop("%(title)s: ricalcolata alla sua ricevuta. Ricavi %(R)s, vincolo %(cap)s.")
        self.found.confirmed.append(
            (sentence, {"title": title, "R": euros(content["R"]), "cap": euros(cap_in(stated))})
        )
        if row is self.latest(row["year"]):
            reserves = [
                *disclosed(content),
                *self.undeclared(then, content, cap_in(stated)),
                *self.drift(then, content),
            ]
            self.found.reserves += titled(title, reserves)

    def latest(self, year: int) -> Row:
        return max(self.today.rows(SUBMISSIONS, year), key=lambda row: row["number"], default={})

    def add_disclosures(self, content: Row) -> None:
        """Of the register as it is, less what the year's return already says."""
        sealed = self.latest(content["year"])
        title = sealed and title_of(self.operator, sealed["year"], sealed["number"])
        for sentence, values in disclosed(content):
            if (sentence, {**values, "title": title}) not in self.found.reserves:
                self.found.reserves += titled(title_of(self.operator, content["year"]), [(sentence, values)])

    def add_undeclared(self, report: Row) -> None:
        """Of a year's report, if no return stands for it."""
        if not self.latest(report["year"]) and (cap := report["VS" if report["regime"] == "safeguard" else "VR"]):
            title = title_of(self.operator, report["year"])
            self.found.reserves += titled(title, self.undeclared(self.today, report, Fraction(cap)))

    def identity(self, row: Row, content: Row, stated: Figures) -> Iterator[Fault]:
        """Pages show the row, so it must say what the file says; and the seal must follow its receipt at once."""
        kept = [Fraction(row[name]) for name in ("revenue_eur", "cap_eur", "heat_mwh", "deductions_eur")]
        kept += [row[name] for name in ("operator_id", "year", "number", "receipt", "networks")]
        filed = [stated["R"], cap_in(stated), stated["heat_mwh"], stated["deductions"]]
        filed += [content[name] for name in ("operator", "year", "rectification", "receipt", "networks")]
        number = next(int(line.split(":")[1]) for line in row["receipt"] if line.startswith(f"{self.operator}:"))
        if kept != filed or self.history.entries[self.operator][number + 1]["id"] != row["entry_id"]:
            sentence = gettext_noop(
                "%(title)s: il file sigillato non corrisponde al sigillo nel registro (ricavi %(R)s, vincolo %(cap)s)."
            )
            yield sentence, {"R": euros(row["revenue_eur"]), "cap": euros(row["cap_eur"])}

    def undeclared(self, then: Register, content: Row, cap: Fraction | None) -> Iterator[Fault]:
        """No fault: the release that sealed it may have shipped other values."""
        year = content["year"]
        usual = cap_in(worked_figures(with_shipped(then, self.shipped, year), year))
        declared = Fraction(content.get("departures_effect") or 0)
        if cap is not None and usual is not None and abs(cap - usual - declared) >= 1:
            sentence = gettext_noop(
                "%(title)s: con le regole e i valori forniti con il programma il vincolo sarebbe %(usual)s. Gli "
                "scostamenti valgono %(amount)s, ma ne sono dichiarati per %(declared)s."
            )
            yield sentence, {"usual": euros(usual), "amount": euros(cap - usual), "declared": euros(declared)}

    def drift(self, then: Register, content: Row) -> Iterator[Fault]:
        if all(then.latest[table] == self.today.latest[table] for table in KEYS if table not in (SUBMISSIONS, SIGNED)):
            return
        changes = list(differing(stated_figures(content), worked_figures(self.today, content["year"])))
        totals = [change for change in changes if " " not in change["figure"] and "net_" not in change["figure"]]
        for change in totals or changes[:MOST_FIGURES_NAMED]:
            sentence = gettext_noop(
                "%(title)s: il registro è cambiato dopo il sigillo. %(figure)s era %(one)s, oggi è %(other)s "
                "(differenza: %(change)s). Serve una rettifica."
            )
            yield sentence, change


def recomputed(then: Register, content: Row, stated: Figures) -> Iterator[Fault]:
    for change in list(differing(stated, worked_figures(then, content["year"])))[:MOST_FIGURES_NAMED]:
        sentence = gettext_noop(
            "%(title)s, %(figure)s: la comunicazione dice %(one)s, il ricalcolo alla sua ricevuta %(other)s "
            "(differenza: %(change)s)."
        )
        yield sentence, change


def unbalanced(then: Register, content: Row) -> Iterator[Fault]:
    if content["format"] == 1:
        return
    declared: dict[str, Fraction] = defaultdict(Fraction)
    for item in content["exclusions"]:
        declared[item["network"]] += Fraction(item["R"] or 0)
    excluded = excluded_revenue(then, content["year"])
    for network in sorted({*declared, *excluded}):
        if declared[network] != excluded[network]:
            sentence = gettext_noop(
                "%(title)s, rete %(network)s: i ricavi esclusi (art. 2.3) sono %(amount)s, non %(declared)s."
            )
            yield (
                sentence,
                {"network": network, "amount": euros(excluded[network]), "declared": euros(declared[network])},
            )
    if bridge := content["bridge"]:
        reached = Fraction(bridge["invoiced"]) + sum(Fraction(step["amount"]) for step in bridge["steps"])
        if reached != Fraction(content["R"]):
            sentence = gettext_noop("%(title)s: il raccordo con le fatture porta a %(amount)s, non ai ricavi %(R)s.")
            yield sentence, {"amount": euros(reached), "R": euros(content["R"])}
