"""Why the cap moved between two periods: each cell goes from one to the other, one factor at a time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import cache

from registers.messages import gettext_noop as _
from reporting.forecast.makeup import Makeup
from tariffs.method.arithmetic import CE_PLACES, EXACT, ZERO, round_half_up
from tariffs.method.articles import cell_cap_eur
from tariffs.method.costs import Cost
from tariffs.method.months import Cell
from tariffs.method.own_formula import RESULT, evaluate
from tariffs.method.series import SERIES

# In the order in which they change.
CAUSES = {
    "volume": _("Calore erogato"),
    "gas": _("Prezzo del gas o del combustibile"),
    "gamma": _("Quota del gas nel mix produttivo (γ)"),
    "others": _("Altre componenti del gas"),
    "taxes": _("Accisa, addizionale e IVA"),
    "environment": _("Componente ambientale"),
    "rules": _("Regole, combustibile di riferimento e punto di misura"),
}
_FACTORS: dict[str, tuple[str, ...]] = {
    "gas": ("quotation",),
    "gamma": ("gamma",),
    "others": ("others",),
    "taxes": ("taxes", "vat_ratio"),
    "environment": ("environment",),
}
# A declared figure holds several factors in one, so they move together.
_LUMPED: dict[str, dict[str, tuple[str, ...]]] = {
    "gas": {"gas": ("quotation", "gamma", "ceiling", "others", "taxes")},
    "other_components": {"others": ("others", "taxes")},
}

Pair = tuple[Cell | None, Cell | None]


@dataclass(frozen=True)
class Movement:
    """`before_eur` plus the parts is `after_eur`, to the cent."""

    before_eur: Decimal
    after_eur: Decimal
    parts: dict[str, Decimal]
    left_out: list[Cell]  # with no avoided cost, so that their pair cannot be compared

    @property
    def change_eur(self) -> Decimal:
        return self.after_eur - self.before_eur


def pair_up(before: Iterable[Cell], after: Iterable[Cell], *, same_month: bool) -> list[Pair]:
    """By network and category and, between two years, by month of the year."""
    one, other = (
        {(cell.volume.network, cell.volume.category, same_month and cell.volume.month.month): cell for cell in cells}
        for cells in (before, after)
    )
    return [(one.get(key), other.get(key)) for key in one | other]


def explain(pairs: Iterable[Pair]) -> Movement:
    """A cell that only one period has counts as heat gained or lost."""
    parts, before_eur, after_eur = dict.fromkeys(CAUSES, ZERO), ZERO, ZERO
    left_out: list[Cell] = []
    path = cache(_path)
    with localcontext(EXACT):
        for pair in pairs:
            if unpriced := [cell for cell in pair if cell and cell.cap_eur is None]:
                left_out += unpriced
                continue
            before, after = pair
            reached, last = (cell.cap_eur or ZERO if cell else ZERO for cell in pair)
            before_eur, after_eur = before_eur + reached, after_eur + last
            if before is None or after is None:
                parts["volume"] += last - reached
                continue
            for cause, eur_mwh in path(before.cost, after.cost):
                cap = cell_cap_eur(eur_mwh, after.volume.heat_mwh)
                parts[cause] += cap - reached
                reached = cap
    return Movement(before_eur, after_eur, parts, left_out)


def _path(before: Cost, after: Cost) -> list[tuple[str, Decimal]]:
    """The avoided cost after each cause has acted."""
    if before.own or after.own:
        return _own_path(before, after)
    so_far, target = Makeup.of(before), Makeup.of(after)
    steps = [("volume", so_far.eur_mwh())]
    if so_far.fuel is target.fuel:
        factors = _FACTORS | _LUMPED.get(so_far.declared, {}) | _LUMPED.get(target.declared, {})
        for cause, names in factors.items():
            so_far = replace(so_far, **{name: getattr(target, name) for name in names})
            steps.append((cause, so_far.eur_mwh()))
    return [*steps, ("rules", target.eur_mwh())]


def _own_path(before: Cost, after: Cost) -> list[tuple[str, Decimal]]:
    """Under one and the same formula of a rule set, the names that it reads change cause by cause."""
    steps = [("volume", before.eur_mwh or ZERO)]
    if before.own and after.own and before.own.formula.rows == after.own.formula.rows:
        so_far = {name: read.value for name, read in before.own.reads.items()}
        for cause in _FACTORS:
            so_far |= {name: read.value for name, read in after.own.reads.items() if _cause_of(name) == cause}
            values, _culprit = evaluate(after.own.plan, so_far)
            if RESULT in values:
                steps.append((cause, round_half_up(values[RESULT], CE_PLACES)))
    return [*steps, ("rules", after.eur_mwh or ZERO)]


def _cause_of(name: str) -> str:
    if name in SERIES and name != "CMEM":
        return {"fuel": "gas", "tax": "taxes", "vat": "taxes"}.get(SERIES[name].part, "others")
    return {"CMEM": "gas", "Pg": "gas", "gamma": "gamma", "e_TLR": "environment"}.get(name, "rules")
