"""The tables of market values, territories, contracts and declared prices."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.imports.batch import Batch, facts_of
from registers.imports.cells import label_key
from registers.imports.register_tables import CATEGORY, MONTH, NETWORK, SINCE, known_territories
from registers.imports.tables import OPERATOR, YEAR, Column, Row, Table, choices_of
from registers.masterdata.models import Category, Network, Territory
from registers.refusals import Problem, Refused
from tariffs.contracts.models import Driver, IndexValue, Term
from tariffs.market.models import MarketValue, bracket
from tariffs.method.articles import RAW_GAS_UNITS
from tariffs.method.series import SERIES
from tariffs.rules.declaring import UNITS, Declaration, Declarer
from tariffs.rules.models import DeclaredPrice

_UNIT_NAMES = ("unita di misura", "um", "udm")
_CONTRACT_TYPE = Column(
    "tipologia", "code", "contract_type", ("tipologia contratto",), about=_("La tipologia di contratto.")
)
_SOURCE = Column("fonte", "text", "source", about=_("Dove è pubblicato il valore."))
_KNOWN_UNITS = {label_key(unit): unit for unit in (*RAW_GAS_UNITS, "€/kWh", "c€/kWh", "€/kW/anno", "€/anno", "€/mese")}
_MONTH_NAMES = [
    "gennaio",
    "febbraio",
    "marzo",
    "aprile",
    "maggio",
    "giugno",
    "luglio",
    "agosto",
    "settembre",
    "ottobre",
    "novembre",
    "dicembre",
]
_MONTH_NUMBERS = {
    **{name: number for number, name in enumerate(_MONTH_NAMES, 1)},
    **{text: number for number, name in enumerate(_MONTH_NAMES, 1) for text in (str(number), name[:3])},
}


def _terms(rows: Iterable[Row], batch: Batch) -> None:
    for row in rows:
        row.values["year_start"] = row.values["year_start"] or None
        _with_known_units(Term)([row], batch)


def _territories(rows: Iterable[Row], batch: Batch) -> None:
    """`nord-orientale` is the known tariff area, not a new one with no values."""
    known = known_territories(batch)
    for row in rows:
        for name, text in row.values.items():
            spellings = (getattr(territory, name) for territory in known)
            row.values[name] = next((other for other in spellings if label_key(other) == label_key(text)), text)
        batch.add(Territory(**row.values), row.place, row.sheet)


def _market_values(rows: Iterable[Row], batch: Batch) -> None:
    """Rows of one sheet that share series, zone, class and period are one bracket schedule."""
    zones = {
        label_key(zone): zone
        for territory in known_territories(batch)
        for zone in (territory.name, territory.gas_area, territory.excise_zone)
    }
    schedules: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        row.values["zone"] = zones.get(label_key(row.values["zone"]), row.values["zone"])
        schedules.setdefault((row.sheet, *(row.values[name] for name in MarketValue.KEY)), []).append(row)
    for own in schedules.values():
        own.sort(key=lambda row: row.values["above_smc"] or Decimal(0))
        first = own[0]
        if other := next((row for row in own if row.values["unit"] != first.values["unit"]), None):
            message = gettext("Gli scaglioni di un valore vanno tutti nella stessa unità (%(place)s).")
            batch.problems.append(Problem(message % {"place": first.place}, other.place, "unit"))
            continue
        figures = dict.fromkeys(
            tuple(row.values[name] for name in ("brackets", "above_smc", "up_to_smc")) for row in own
        )
        value = MarketValue(
            **{name: first.values[name] for name in (*MarketValue.KEY, "unit")},
            brackets=[bracket(*figure) for figure in figures],
            source="; ".join(dict.fromkeys(row.values["source"] for row in own)),
        )
        batch.add(value, first.place, first.sheet)


def _with_known_units(model: type[Term] | type[IndexValue]) -> Any:
    """`euro/smc` is €/Smc."""

    def spelt(row: Row) -> Row:
        row.values["unit"] = _KNOWN_UNITS.get(label_key(row.values["unit"]), row.values["unit"])
        return row

    return lambda rows, batch: facts_of(model)(map(spelt, rows), batch)


TERRITORIES = Table(
    "territori",
    _("Territori"),
    [
        Column("territorio", "text", "name"),
        Column("regione", "text", "region"),
        Column("ambito", "text", "gas_area", ("ambito tariffario",), about=_("L’ambito tariffario del gas.")),
        Column("zona_accisa", "text", "excise_zone"),
    ],
    _territories,
    shared=True,
)

MARKET_VALUES = Table(
    "valori",
    _("Valori di mercato"),
    [
        Column("serie", "choice", "series", choices=choices_of(SERIES)),
        Column("zona", "text", "zone", required=False, about=_("Vuota se il valore vale per tutta Italia.")),
        Column(
            "classe",
            "choice",
            "user_class",
            required=False,
            choices=choices_of(name for series in SERIES.values() for name in series.classes) | Category.EXCISE_NAMES,
        ),
        Column("dal", "month", "first_month", about=_("Il primo mese.")),
        Column("al", "month", "last_month", about=_("L’ultimo mese, compreso.")),
        Column("oltre_smc", "number", "above_smc", ("oltre",), False, unit="Smc", about=_("L’inizio dello scaglione.")),
        Column(
            "fino_a_smc", "number", "up_to_smc", ("fino a",), False, unit="Smc", about=_("La fine dello scaglione.")
        ),
        Column("valore", "number", "brackets", unit_field="unit"),
        Column(
            "unita",
            "choice",
            "unit",
            _UNIT_NAMES,
            choices=choices_of(unit for series in SERIES.values() for unit in series.units),
        ),
        _SOURCE,
    ],
    _market_values,
    shared=True,
)

TERMS = Table(
    "condizioni",
    _("Condizioni dei contratti"),
    [
        _CONTRACT_TYPE,
        Column("voce", "code", "name", about=_("Il nome con cui le altre formule la richiamano.")),
        Column("formula", "text", "formula"),
        Column("unita", "text", "unit", _UNIT_NAMES, blank=True, about=_("Solo per i corrispettivi: €/kWh, €/anno…")),
        Column("aggiornamento", "choice", "frequency", choices=choices_of(Term.Frequency.values)),
        SINCE,
        Column("valore_iniziale", "number", "initial_value", required=False, unit_field="unit"),
        Column(
            "quantita",
            "text",
            "quantity",
            ("formula della quantita",),
            required=False,
            about=_("La quantità di ogni utenza nel mese, dai consumi: calore, potenza, scaglione(0; 15000)…"),
        ),
        Column(
            "inizio_anno",
            "choice",
            "year_start",
            ("inizio anno termico",),
            required=False,
            choices=_MONTH_NUMBERS,
            about=_("Il mese da cui riparte il totale progressivo degli scaglioni. Vuoto: gennaio."),
        ),
        Column(
            "giorni_compresi",
            "choice",
            "days",
            required=False,
            choices={"sì": Term.Days.INCLUDED.value, "no": Term.Days.TO_MULTIPLY.value},
            about=_("Per un corrispettivo al giorno: no se la quantità va moltiplicata per i giorni del mese."),
        ),
    ],
    _terms,
    implied=[OPERATOR],
)

INDICES = Table(
    "indici",
    _("Indici dei contratti"),
    [
        Column("indice", "code", "name", about=_("Il nome con cui le formule lo richiamano.")),
        MONTH,
        Column("valore", "number", "value", unit_field="unit"),
        Column("unita", "text", "unit", _UNIT_NAMES, blank=True),
        Column("materia_prima_gas", "flag", "raw_gas", blank=True, about=_("Sì se è soggetto al tetto dell’art. 7.2.")),
    ],
    _with_known_units(IndexValue),
    wide=True,
    implied=[OPERATOR, YEAR],
)

DRIVERS = Table(
    "quantita",
    _("Quantità dei contratti"),
    [
        NETWORK,
        CATEGORY,
        _CONTRACT_TYPE,
        Column("voce", "code", "charge", about=_("Il corrispettivo.")),
        MONTH,
        Column("quantita", "number", "quantity", additive=True, about=_("Nell’unità del corrispettivo.")),
    ],
    facts_of(Driver),
    wide=True,
    summed=True,
    implied=[OPERATOR, YEAR],
)


def _declared_prices(rows: Iterable[Row], batch: Batch) -> None:
    @cache
    def declarer(operator: str | None) -> Declarer:
        return Declarer(operator, (f for f in batch.facts if isinstance(f, Network) and f.operator_id == operator))

    for row in rows:
        network = row.values.pop("network")
        try:
            for price in declarer(row.operator).prices(Declaration(**row.values), [network]):
                batch.add(price, row.place, row.sheet)
        except Refused as refusal:
            batch.problems += (replace(problem, place=row.place) for problem in refusal.problems)


_KINDS = DeclaredPrice.Kind
DECLARED_PRICES = Table(
    "prezzi_dichiarati",
    _("Prezzi dichiarati"),
    [
        NETWORK,
        MONTH,
        Column("al", "month", "last_month", required=False, about=_("L’ultimo mese, se il prezzo vale per più mesi.")),
        Column(
            "prezzo",
            "choice",
            "kind",
            choices={
                "altre componenti": _KINDS.OTHER_COMPONENTS.value,
                "gas": _KINDS.GAS.value,
                "pellet": _KINDS.PELLET.value,
                "gasolio": _KINDS.OIL.value,
            },
        ),
        Column("accisa_gas", "choice", "excise_class", required=False, choices=Category.EXCISE_NAMES),
        Column("valore", "number", "value", unit_field="unit", about=_("IVA esclusa.")),
        Column("unita", "choice", "unit", _UNIT_NAMES, choices=choices_of(UNITS)),
        _SOURCE,
    ],
    _declared_prices,
    implied=[OPERATOR, YEAR],
)
