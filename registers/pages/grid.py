"""A table of figures to type or paste, where each slot is one fact. `parts/grid.html` draws it.

The browser sends one field, `changes`: the edited slots only, each with the revision that the user was looking at.
With `trial` it only asks what would be said of them, as it does while the user types.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers import formats
from registers.doubts.doubt import Doubted, Question
from registers.ledger.models import Fact
from registers.pages import pasted
from registers.pages.fields import parse_typed
from registers.pages.slots import Edit, Figure, Row, Shown, Slot, read_edits
from registers.recording import author_name, record, rehearsal
from registers.refusals import Problem, Refused


@dataclass
class Grid:
    """In a view: `if grid.save(request): return redirect(...)`, else render it with what was typed."""

    model: type[Fact]
    operator: str | None
    figures: Sequence[Figure]
    row_headings: Sequence[str]
    rows: Sequence[Row]
    stored: Iterable[Fact]  # the revisions in force; those that no slot shows are ignored
    slot_headings: Sequence[str] = ()  # where a row has several slots
    result_headings: Sequence[str] = ()
    totals: Sequence[Shown] = ()  # a last row: one for each box, then one for each result
    quotient: object = None
    reason: str = field(default="", init=False)
    reason_error: str = field(default="", init=False)
    errors: list[str] = field(default_factory=list, init=False)
    reading: str = field(default="", init=False)  # how the ambiguous figures of a pasted block were taken

    def __post_init__(self) -> None:
        stored = {fact.key: fact for fact in self.stored}
        self._number = formats.number_writer()
        self.slots: dict[str, Slot] = {}
        for slot in (slot for row in self.rows for slot in row.slots if slot):
            key = tuple(slot.fixed[name] for name in self.model.KEY)
            slot.key, slot.stored = "\t".join(map(str, key)), stored.get(key)
            slot.boxes = self._boxes(self._texts(slot.stored))
            self.slots[slot.key] = slot

    @property
    def width(self) -> int:
        return len(self.row_headings) + len(self.figures) * (len(self.slot_headings) or 1) + len(self.result_headings)

    @property
    def has_hidden_rows(self) -> bool:
        return any(row.hidden for row in self.rows)

    def for_script(self) -> dict[str, Any]:
        slots = [
            {
                "key": key,
                "label": slot.label,
                "seen": slot.stored.pk if slot.stored else 0,
                "stored": self._texts(slot.stored) if slot.edit else [text for _label, text in slot.boxes],
                "confirmed": bool(slot.edit and slot.edit.confirmed),
                **({"texts": slot.edit.texts, "errors": slot.errors, "doubts": slot.doubts} if slot.edit else {}),
            }
            for key, slot in self.slots.items()
        ]
        return {
            "slots": slots,
            "figures": [figure.label for figure in self.figures],
            "decimalComma": formats.decimal_comma(),
            "reading": self.reading,
            "words": {"half": _half_filled()},
        }

    def save(self, request: HttpRequest) -> bool:
        """Records every edit or none. True once they are stored."""
        if request.method != "POST":
            return False
        self.reason = request.POST.get("reason", "")
        facts = []
        for key, edit in self._settled(read_edits(request.POST.get("changes", ""), len(self.figures))).items():
            if key not in self.slots:
                message = _("La riga %(row)s non è più in questa tabella. Avevi scritto: %(typed)s.")
                self.errors.append(message % {"row": key.replace("\t", " · "), "typed": "; ".join(edit.texts)})
            elif fact := self._propose(self.slots[key], edit):
                facts.append(fact)
        if "trial" in request.POST or self.errors or any(row.noted for row in self.rows):
            with rehearsal(facts) as outcome:
                self._show(outcome.problems)
                self._ask(outcome.questions())
        elif self._record(request, facts):
            return True
        self.errors.insert(0, _("Nulla è stato registrato: guarda le segnalazioni qui sotto e registra di nuovo."))
        return False

    def _record(self, request: HttpRequest, facts: list[Fact]) -> bool:
        confirmed = {key for key, slot in self.slots.items() if slot.edit and slot.edit.confirmed}

        def agreed(questions: Sequence[Question]) -> bool:
            return all(question.fact.place in confirmed for question in questions)

        try:
            outcome = record(facts, author=author_name(request.user), reason=self.reason, agreed=agreed)
        except Doubted as doubted:
            self._ask(doubted.questions)
        except Refused as refusal:
            self._show(refusal.problems)
        else:
            count = sum(change.status != "unchanged" for change in outcome.changes)
            done = ngettext("Registrata %(count)s modifica.", "Registrate %(count)s modifiche.", count)
            messages.success(
                request, f"{done % {'count': count}} {self.reading}".strip() if count else _("Nulla è cambiato.")
            )
            return True
        return False

    def _settled(self, edits: dict[str, Edit]) -> dict[str, Edit]:
        texts = {key: edit.texts for key, edit in edits.items() if key in self.slots}

        def is_plausible(reading: pasted.Texts) -> bool:
            facts = []
            for key, boxes in {**texts, **reading}.items():
                with suppress(ValidationError):
                    facts.append(self._fact(self.slots[key], list(map(parse_typed, boxes))))
            with rehearsal(facts) as outcome:
                return not any(question.fact.place in reading for question in outcome.questions())

        block = {key: boxes for key, boxes in texts.items() if edits[key].pasted}
        settled = pasted.settle(block, [figure.places for figure in self.figures], is_plausible)
        pairs = {old: new for key in settled for old, new in zip(texts[key], settled[key], strict=True) if old != new}
        if pairs:
            examples = ", ".join(f"«{old}» = {new}" for old, new in islice(pairs.items(), 3)) + "…" * (len(pairs) > 3)
            self.reading = _("Nel blocco incollato una sola lettura è plausibile: %(examples)s.") % {
                "examples": examples
            }
        return {key: edit._replace(texts=settled.get(key, edit.texts)) for key, edit in edits.items()}

    def _propose(self, slot: Slot, edit: Edit) -> Fact | None:
        slot.edit, slot.boxes = edit, self._boxes(edit.texts)
        stored, values = slot.stored, self._parse(slot, edit.texts)
        if not slot.errors and values == ([getattr(stored, f.column) for f in self.figures] if stored else []):
            return None
        if edit.seen != (stored.pk if stored else 0):
            slot.conflict = self._conflict(stored)
        return None if slot.errors else self._fact(slot, values)

    def _fact(self, slot: Slot, values: list[Decimal]) -> Fact:
        stored = slot.stored
        columns = {**slot.fixed, **{figure.column: value for figure, value in zip(self.figures, values, strict=False)}}
        if stored:
            fact = stored.revised(**columns) if values else stored.withdrawal()
        else:
            fact = self.model(operator_id=self.operator, **columns)
            fact.seen = 0
        fact.place = slot.key
        return fact

    def _parse(self, slot: Slot, texts: list[str]) -> list[Decimal]:
        values = []
        for figure, text in zip(self.figures, texts, strict=True):
            try:
                if text:
                    values.append(parse_typed(text))
                elif any(texts):
                    slot.errors.append(_half_filled() % {"figure": figure.label})
            except ValidationError as error:
                slot.errors += error.messages
        return values

    def _conflict(self, stored: Fact | None) -> str:
        if stored is None:
            return _("Nel frattempo un collega ha annullato questo dato. Se registri di nuovo, vale il tuo.")
        message = _("%(author)s ha registrato %(figures)s il %(time)s. Se registri di nuovo, lo sostituisci.")
        return message % {
            "author": stored.entry.author,
            "figures": "; ".join(f"{label} {text}" for label, text in self._boxes(self._texts(stored))),
            "time": formats.moment(stored.entry.recorded_at),
        }

    def _ask(self, questions: Iterable[Question]) -> None:
        for question in questions:
            self.slots[question.fact.place].doubts.append(question.problem().message)

    def _show(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            if problem.code == "reason":
                self.reason_error = _("Stai cambiando dati già registrati: indica il motivo.")
            elif problem.field == "reason":
                self.reason_error = problem.message
            elif problem.place in self.slots:
                self.slots[problem.place].errors.append(problem.message)
            else:
                self.errors.append(str(problem))

    def _texts(self, fact: Fact | None) -> list[str]:
        return [self._written(getattr(fact, figure.column), figure.places) if fact else "" for figure in self.figures]

    def _written(self, value: Decimal, places: int) -> str:
        """Thousands are set apart only before decimals, since a bare `1.234` could not be read back."""
        places = max(places, -int(value.as_tuple().exponent))
        return self._number(value, places, grouped=places > 0)

    def _boxes(self, texts: list[str]) -> list[tuple[str, str]]:
        return [(figure.label, text) for figure, text in zip(self.figures, texts, strict=True)]


def _half_filled() -> str:
    return _("%(figure)s: manca il valore. Una casella vuota non vale zero: se è zero, scrivi 0.")
