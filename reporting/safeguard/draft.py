"""A contract type as the editor holds it, priced before anything is recorded."""

from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from registers.ledger.models import Fact
from registers.ledger.position import Position
from registers.months import months_of
from registers.refusals import Problem
from reporting.safeguard import rows
from reporting.safeguard.editor import TermForm, TermForms
from reporting.safeguard.usage import categories_in_force, networks_in_service
from reporting.year.remedies import remedies
from tariffs.contracts.models import Term, cycle_problem
from tariffs.contracts.monthly import Place, monthly_table
from tariffs.formulas import editing
from tariffs.formulas.editing import Remark
from tariffs.method import inputs
from tariffs.method.contracts import Contract
from tariffs.method.safeguard import REGISTER_NAMES, ContractPrices
from tariffs.results.years import inputs_for


@dataclass(frozen=True)
class _WithTerms(Position):
    """The register with other terms in it, so that whatever they reach back to is loaded too."""

    terms: list[inputs.Term]

    def rows(self, model: type[Fact], plain: Any, **filters: Any) -> list[Any]:
        return self.terms if model is Term else super().rows(model, plain, **filters)


def as_typed(terms: list[Term], meanings: dict[str, str]) -> QueryDict:
    """What the browser would send for these rows, so that a stored type is checked like a typed one."""
    return editing.typed(TermForms, [{**term.values(), "meaning": meanings.get(term.name, "")} for term in terms])


class Draft:
    def __init__(self, vat: str, contract_type: str, data: QueryDict) -> None:
        self.vat, self.contract_type = vat, contract_type
        self.forms = editing.received(TermForms, data)
        earlier = list(Term.objects.of(vat).values_list("formula", "quantity", "contract_type", "name", "unit", "days"))
        stored = {formula for row in earlier for formula in row[:2]}
        unanswered = {row[3:5] for row in earlier if not row[5] and contract_type in ("", row[2])}
        self.rows: dict[TermForm, Term] = {}
        keys = set()
        for form in self.forms:
            if term := form.term(vat, contract_type):
                form.remarks += editing.number_remarks(term.formula, stored)
                form.remarks += editing.number_remarks(term.quantity, stored)
                form.note_quantity(term, is_stored=(term.name, term.unit) in unanswered)
                if term.key in keys:
                    form.remarks.append(Remark(_("La voce compare già con lo stesso «dal»: lascia una sola riga.")))
                else:
                    keys.add(term.key)
                    self.rows[form] = term
        self.plain = [term.plain() for term in self.rows.values()]
        path = Contract(self.plain).cycle()
        for form, term in self.rows.items():
            if term.name in path[:1]:
                form.remarks.append(Remark(cycle_problem(path)))

    @property
    def is_sound(self) -> bool:
        return editing.are_sound(self.forms)

    def meanings(self) -> dict[str, str]:
        return {term.name: meaning for form, term in self.rows.items() if (meaning := form.cleaned_data["meaning"])}

    def place_problems(self, problems: list[Problem]) -> list[Problem]:
        """Puts each problem on its row, and gives back those that have none."""
        return editing.place_problems(self.forms, problems)

    def preview(self, year: int, wanted: Place) -> dict[str, Any]:
        """The twelve months in one network and category; also notes on each row the names that are unknown."""
        now = Position.at(self.vat)
        prices = ContractPrices(inputs_for(_WithTerms(self.vat, now.own, now.shared, self.plain), year), year)
        typed = {str(form["name"].data or "").strip() for form in self.forms if not form.cleaned_data.get("DELETE")}
        for form, term in self.rows.items():
            form.note_unknown_names(term, typed | prices.indices.keys() | REGISTER_NAMES)
        networks, categories = networks_in_service(prices.inputs, year), categories_in_force(prices.inputs, year)
        place = Place(
            wanted.network if wanted.network in networks else next(iter(networks), ""),
            wanted.category if wanted.category in categories else next(iter(categories), ""),
        )
        context = {"year": year, "months": months_of(year), "networks": networks, "categories": categories}
        context |= {"place": place, "indices": sorted(prices.indices)}
        return {**context, **self._tables(prices, place)} if self.plain else context

    def _tables(self, prices: ContractPrices, place: Place) -> dict[str, Any]:
        months = months_of(prices.year)
        plain = monthly_table(prices, self.contract_type, place, months)
        capped = monthly_table(prices, self.contract_type, place, months, capped=bool(place.network))
        moved = {row.name: row for row in rows.changed_by_cap(plain, capped) if row.is_charge}
        charges = []
        for row in (row for row in plain.rows if row.is_charge):
            charges.append(rows.shown(row))
            if row.name in moved:
                charges.append(rows.shown(moved[row.name], _("con il tetto al gas"))._replace(is_charge=False))
        gaps = (gap for gap in (*plain.gaps, *capped.gaps) if gap.kind not in ("name", "cycle"))
        return {
            "charges": charges,
            "raised": rows.raised_by_cap(plain, moved.values()),
            "others": [rows.shown(row) for row in plain.rows if not row.is_charge],
            "missing": remedies(self.vat, prices.year, gaps),
        }
