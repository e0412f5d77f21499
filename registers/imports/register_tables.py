"""The tables of operators, networks, categories, production and volumes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache, partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.doubts import ranges
from registers.files import scratch
from registers.imports.batch import Batch, facts_of
from registers.imports.cells import label_key
from registers.imports.runs import Run
from registers.imports.sheets import Sheet
from registers.imports.shelving import RowShelves
from registers.imports.tables import OPERATOR, YEAR, Column, Row, Table, choices_of, usual
from registers.ledger.blocks import Block, Source
from registers.masterdata.models import Category, Network, OperatorProfile, Production, Territory
from registers.months import iso_month
from registers.refusals import Problem
from registers.volumes.models import Volume

NETWORK = Column(
    "rete",
    "code",
    "network",
    ("codice rete", "codice att", "att"),
    about=_("Il codice ATT della rete, o il suo nome."),
    usual=usual(
        "id rete, rete tlr, rete di teleriscaldamento, nome rete, descrizione rete, codice impianto, impianto, "
        "nome impianto, descrizione impianto, centrale, network, netz"
    ),
    refers="rete",
)
CATEGORY = Column(
    "categoria",
    "code",
    "category",
    ("codice categoria",),
    about=_("Il codice della categoria, o il suo nome."),
    usual=usual(
        "categoria utenza, categoria utente, categoria cliente, categoria d’uso, nome categoria, "
        "descrizione categoria, tipo utenza, tipologia utenza, tipologia di utente, tipo utente, classe utenza, "
        "categoria tariffaria, tipo cliente, tipologia cliente, destinazione d’uso, tipologia d’uso, tipo d’uso, "
        "tipo uso, uso, segmento, category"
    ),
    refers="categoria",
)
MONTH = Column(
    "mese",
    "month",
    "month",
    ("periodo", "data", "mese di competenza"),
    about=_("Per esempio 2025-01."),
    usual=usual(
        "competenza, periodo di competenza, data di competenza, mese di riferimento, periodo di riferimento, "
        "mese di consumo, periodo di consumo, mese di erogazione, mese di fornitura, anno mese, mese anno, mesi, "
        "mese consumi, periodo consumi, month, period, monat"
    ),
)
HEAT_NAMES = usual(
    "energia termica, calore venduto, calore fatturato, calore fornito, energia venduta, energia fatturata, "
    "energia termica erogata, energia termica venduta, consumo, consumi, consumo fatturato, consumo termico, "
    "consumi fatturati, fatturati, erogati, venduti, vendite, quantita, heat, consumption, verbrauch"
)
REVENUE_NAMES = usual(
    "ricavi netti, imponibile, importo imponibile, imponibile netto, importo netto, importo iva esclusa, fatturato, "
    "importo netto iva, fatturato netto, corrispettivo, corrispettivi, netto, importo, importo fatturato, revenue, "
    "net amount, amount"
)
SINCE = Column(
    "dal", "month", "valid_from", ("valido dal",), required=False, about=_("Il primo mese. Vuoto: da sempre.")
)


def known_territories(batch: Batch) -> list[Territory]:
    return [*Territory.objects.current(None), *batch.facts.of_kind(Territory)]


def _networks(rows: Iterable[Row], batch: Batch) -> None:
    names = {label_key(territory.name): territory.name for territory in known_territories(batch)}
    for row in rows:
        row.values["territory"] = names.get(label_key(row.values["territory"]), row.values["territory"])
        batch.add(Network(operator_id=row.operator, **row.values), row.place, row.sheet)


def _volumes(rows: Iterable[Row], batch: Batch) -> None:
    """The wide form gives heat and revenue apart, perhaps in two sheets or files, or corrects just one of them."""
    halves = RowShelves("network")
    few: list[Row] = []  # keep their order
    for row in rows:
        if "heat_mwh" in row.values and "revenue_eur" in row.values:
            _add_volume(row, batch)
        elif len(few) < scratch.PIECE:
            few.append(row)
        else:
            for own in (row,) if halves else (*few, row):
                halves.keep(own)
    completed = dict.fromkeys(
        sheet for piece in (halves.pieces() if halves else [few]) for sheet in _join(piece, batch)
    )
    message = gettext("Dove il file dà solo il calore o solo i ricavi, l’altro valore resta quello registrato.")
    batch.notices += [Problem(message, sheet.place) for sheet in completed]


def _join(rows: list[Row], batch: Batch) -> Iterator[Sheet]:
    """Adds the volumes that these halves make. Gives the sheet of each that the register had to complete."""
    halves: dict[tuple[str | None, str, str, date], Row] = {}
    for row in rows:
        values = row.values
        first = halves.setdefault((row.operator, values["network"], values["category"], values["month"]), row)
        if any(first.values.setdefault(name, value) != value for name, value in values.items()):
            message = gettext("Lo stesso mese compare già con un valore diverso (%(place)s).") % {"place": first.place}
            batch.fail(Problem(message, row.place.column(row.place.headers["month"])))
        elif first.sheet.upload is not row.sheet.upload:
            batch.companions.add((row.operator, row.sheet.upload))
    recorded = cache(partial(_recorded_volumes, {key[1] for key in halves}))
    for (operator, network, category, month), row in halves.items():
        if "heat_mwh" in row.values and "revenue_eur" in row.values:
            _add_volume(row, batch)
            continue
        own = batch.chosen_operator in (None, operator)
        if own and (before := recorded(operator, month).get((network, category))):
            batch.add(before.revised(**row.values), row.place, row.sheet)
            yield row.sheet
            continue
        if "heat_mwh" in row.values:
            message = gettext("Per %(cell)s c’è il calore ma mancano i ricavi: importali insieme.")
        else:
            message = gettext("Per %(cell)s ci sono i ricavi ma manca il calore: importali insieme.")
        cell = {"cell": f"{network} · {category} · {iso_month(month)}"}
        batch.fail(Problem(message % cell, row.place.column(row.place.headers["month"])))


def _recorded_volumes(networks: set[str], operator: str | None, month: date) -> dict[tuple[str, str], Volume]:
    rows = Volume.objects.current(operator).filter(month=month, network__in=networks)
    return {(row.network, row.category): row for row in rows}


def _add_volume(row: Row, batch: Batch) -> None:
    batch.add(Volume.proposed(row.operator, row.values), row.place, row.sheet)


def _add_volumes(run: Run, batch: Batch) -> bool:
    source = Source(partial(run.sheet.at, headers=run.headers), run.sheet.upload)
    batch.add_block(Block.proposed(Volume, run.operator, run.values, source, run.numbers), run.sheet)
    return True


def _price_is_plausible(values: Mapping[str, Any]) -> bool | None:
    heat, revenue = values.get("heat_mwh"), values.get("revenue_eur")
    return ranges.fits_heat(heat, revenue, values["month"]) if heat and revenue else None


OPERATORS = Table(
    "esercenti",
    _("Esercenti"),
    [
        Column("partita_iva", "vat", "operator", ("p iva",), about=_("Undici cifre.")),
        Column("ragione_sociale", "text", "name", ("denominazione",)),
        Column(
            "potenza_convenzionale_mw",
            "number",
            "power_mw",
            unit="MW",
            stems=("potenza convenzionale", "potenza"),
            additive=True,
        ),
        SINCE,
        Column(
            "codice_fiscale", "code", "tax_code", required=False, about=_("Serve se l’esercente è in un gruppo IVA.")
        ),
        Column(
            "partita_iva_gruppo",
            "code",
            "vat_group",
            ("gruppo iva", "partita iva del gruppo"),
            required=False,
            about=_("Solo se fattura con quella di un gruppo."),
        ),
    ],
    facts_of(OperatorProfile),
)

NETWORKS = Table(
    "reti",
    _("Reti"),
    [
        Column("rete", "code", "code", (*NETWORK.aliases, "codice"), about=NETWORK.about),
        Column("nome", "text", "name", ("nome rete", "denominazione"), usual=("descrizione", "descrizione rete")),
        Column("territorio", "text", "territory", usual=("regione",), about=_("Di solito la regione.")),
        Column("area", "choice", "area", choices=choices_of(Network.Area.values)),
        Column(
            "pcs_gj_smc",
            "number",
            "pcs_gj_smc",
            ("pcs", "pcs locale"),
            required=False,
            unit="GJ/Smc",
            about=_("Vuoto: il potere calorifico di riferimento."),
        ),
        Column("esclusa", "flag", "excluded", blank=True, about=_("Sì se è esclusa dalla regolazione (art. 2.3).")),
        Column("dal", "month", "valid_from", SINCE.aliases, about=_("I mesi precedenti restano come sono.")),
        Column("al", "month", "valid_to", ("fino al",), required=False, about=_("L’ultimo mese di servizio.")),
    ],
    _networks,
    implied=[OPERATOR],
)

CATEGORIES = Table(
    "categorie",
    _("Categorie"),
    [
        Column("categoria", "code", "code", (*CATEGORY.aliases, "codice"), about=CATEGORY.about),
        Column("nome", "text", "name", ("nome categoria", "denominazione"), usual=("descrizione",)),
        Column("iva_calore", "choice", "heat_vat", choices=choices_of(Category.HeatVat.values)),
        Column("accisa_gas", "choice", "gas_excise", ("accisa",), choices=Category.EXCISE_NAMES),
        Column(
            "misura",
            "choice",
            "metering",
            choices=choices_of(Category.Metering.values, monte="a monte", valle="a valle"),
        ),
        Column(
            "iva_gas",
            "number",
            "gas_vat_percent",
            ("iva gas",),
            required=False,
            unit="%",
            about=_("In percentuale. Vuoto: l’aliquota dei valori di mercato. Le imprese manifatturiere pagano 10."),
        ),
        Column(
            "utente_non_domestico",
            "flag",
            "non_domestic",
            ("utente tipo non domestico",),
            required=False,
            about=_("Sì se dal 2025 la categoria prende l’utente tipo non domestico, che paga la componente GS."),
        ),
        SINCE,
    ],
    facts_of(Category),
    implied=[OPERATOR],
)

PRODUCTION = Table(
    "produzione",
    _("Produzione"),
    [
        NETWORK,
        Column("anno", "year", "year", ("anno di produzione",), about=_("Serve al calcolo dell’anno successivo.")),
        Column(
            "energia_gas_mwh",
            "number",
            "gas_mwh",
            unit="MWh",
            stems=("energia gas", "energia da gas"),
            additive=True,
            usual=usual("energia da gas naturale, calore da gas, produzione da gas, gas"),
        ),
        Column(
            "energia_totale_mwh",
            "number",
            "total_mwh",
            unit="MWh",
            stems=("energia totale", "energia totale immessa"),
            usual=usual("energia immessa, energia immessa in rete, calore immesso, produzione totale, totale"),
            additive=True,
        ),
        Column(
            "emissioni_kg_mwh",
            "number",
            "emissions_kg_mwh",
            ("emissioni", "emissioni certificate"),
            required=False,
            unit="kg/MWh",
            about=_("CO₂ certificata della rete."),
        ),
    ],
    facts_of(Production),
    implied=[OPERATOR],
    summed=True,
    plausible=lambda values: values["gas_mwh"] <= values["total_mwh"],
)

VOLUMES = Table(
    "volumi",
    _("Calore e ricavi"),
    [
        NETWORK,
        CATEGORY,
        MONTH,
        Column(
            "calore_mwh",
            "number",
            "heat_mwh",
            unit="MWh",
            stems=("calore", "calore erogato", "energia", "energia erogata"),
            additive=True,
            usual=HEAT_NAMES,
            about=_("Per i kWh chiama la colonna calore_kwh."),
        ),
        Column(
            "ricavi_eur",
            "number",
            "revenue_eur",
            ("ricavi", "ricavo"),
            unit="€",
            additive=True,
            usual=REVENUE_NAMES,
            cents=True,
            about=_("IVA esclusa, prima del credito d’imposta."),
        ),
    ],
    _volumes,
    wide=True,
    implied=[
        OPERATOR,
        YEAR,
        Column(
            "ricavi_da_sommare_eur",
            "number",
            "further_revenue",
            required=False,
            unit="€",
            additive=True,
            adds_to="revenue_eur",
            about=_("Solo se i ricavi stanno in due colonne, come quota energia e quota fissa."),
        ),
    ],
    summed=True,
    plausible=_price_is_plausible,
    build_run=_add_volumes,
)
