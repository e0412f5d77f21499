"""Settles a difference: by explaining it, or by taking the invoiced figures into the register."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from registers.invoices.reconciliation.cells import Cell, State, cells_of, is_updating
from registers.invoices.reconciliation.models import Explanation
from registers.ledger import chain
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from registers.volumes.models import Volume


def fingerprint(cells: Sequence[Cell]) -> str:
    """Changes with any figure of these cells, so that nobody confirms figures other than those shown."""
    return hashlib.sha256(repr(list(map(_shown, cells))).encode()).hexdigest()[:32]


def _shown(cell: Cell) -> object:
    """A volume's id fixes its cell and its figures."""
    if cell.volume_id and cell.is_as_invoiced:
        return cell.volume_id
    return cell.month, cell.network, cell.category, cell.volume_id, cell.heat_gap_mwh.normalize(), cell.revenue_gap_eur


def to_take(cells: Sequence[Cell]) -> list[Cell]:
    """An explained difference is meant to stay, unless its cell is asked for alone."""
    states = (State.DIFFERENT, State.EXPLAINED) if len(cells) == 1 else (State.DIFFERENT,)
    return [cell for cell in cells if cell.state in states and cell.invoiced_eur is not None]


def lock_settled(operator: str) -> None:
    """Inside a transaction: holds the invoiced figures still, or refuses while they are moving."""
    chain.lock(operator)
    if is_updating(operator):
        raise Refused(_("Le fatture sono ancora in elaborazione: riprova quando è finita."))


def changed_since_seen() -> Refused:
    message = _("Le cifre sono cambiate da quando hai aperto la pagina: controllale e conferma di nuovo.")
    return Refused([Problem(message, code="stale")])


def _as_seen(operator: str, year: int, seen: str, only: dict[str, object]) -> list[Cell]:
    lock_settled(operator)
    cells = cells_of(operator, year, **only)
    if seen and seen != fingerprint(cells):
        raise changed_since_seen()
    return cells


@transaction.atomic
def take_invoiced(operator: str, year: int, *, author: str, reason: str, seen: str = "", **only: object) -> Outcome:
    """A correction like any other. `only` is as in `cells_of`; `seen` is the cells' `fingerprint`."""
    cells = to_take(_as_seen(operator, year, seen, only))
    volumes = [
        Volume(
            operator_id=operator,
            network=cell.network,
            category=cell.category,
            month=cell.month,
            heat_mwh=cell.invoiced_heat_mwh or Decimal(0),
            revenue_eur=cell.invoiced_eur or Decimal(0),
        )
        for cell in cells
    ]
    if not reason.strip() and not any(cell.volume_id for cell in cells):
        reason = _("Cifre prese dalle fatture")
    return record(volumes, author=author, reason=reason, action="invoices")


@transaction.atomic
def explain(operator: str, year: int, note: str, *, author: str, seen: str = "", **cell_key: object) -> Outcome:
    """`cell_key` gives `network`, `category` and `month`."""
    cells = _as_seen(operator, year, seen, cell_key)
    if len(cell_key) != 3 or not cells or cells[0].state == State.MATCHED:
        raise Refused(_("Qui non c’è una differenza da spiegare."))
    gaps = {"heat_gap_mwh": cells[0].heat_gap_mwh, "revenue_gap_eur": cells[0].revenue_gap_eur}
    if not note.strip():
        raise Refused([Problem(_("Scrivi la spiegazione."), field="note")])
    explanation = Explanation(operator_id=operator, note=note.strip(), **cell_key, **gaps)
    return record([explanation], author=author, action="invoices")
