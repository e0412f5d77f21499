"""The tables of operators, networks, categories, production and volumes."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from registers.imports import volume_rows
from registers.imports.batch import Batch, facts_of
from registers.imports.cells import label_key
from registers.imports.tables import OPERATOR, YEAR, Column, Row, Table, choices_of, usual
from registers.masterdata.models import Category, Network, OperatorProfile, Production, Territory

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
    volume_rows.add_rows,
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
    plausible=volume_rows.price_is_plausible,
    build_run=volume_rows.add_run,
)
