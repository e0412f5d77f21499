"""The columns of a billing system's export, and the names that such systems give them."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from registers.doubts.ranges import fits_heat
from registers.imports.tables import Column, choices_of, usual
from registers.invoices.mapping.units import kwh_in

_TYPES = {
    **choices_of(f"TD{code:02}" for code in range(1, 30)),
    **dict.fromkeys(("fattura", "bolletta", "FT", "FA", "F"), "TD01"),
    **dict.fromkeys(("acconto",), "TD02"),
    **dict.fromkeys(("nota di credito", "nota di accredito", "NC"), "TD04"),
    **dict.fromkeys(("nota di debito", "ND"), "TD05"),
    **{"FAT": "TD01", "NCR": "TD04"},
    **{"TD01 - Fattura": "TD01", "TD04 - Nota di credito": "TD04", "TD05 - Nota di debito": "TD05"},
}


def _optional(name: str, kind: Any, field_name: str, about: Any, *aliases: str, **more: Any) -> Column:
    return Column(name, kind, field_name, aliases, required=False, about=about, **more)


COLUMNS = (
    Column(
        "numero_fattura",
        "code",
        "number",
        ("numero", "numero documento"),
        about=_("Il numero della fattura."),
        usual=usual("numero bolletta, fattura numero, fattura, documento, bolletta, invoice number"),
        carried=True,
    ),
    Column(
        "data_fattura",
        "day",
        "date",
        ("data", "data documento"),
        about=_("La data della fattura."),
        usual=usual("data emissione, data bolletta, invoice date"),
        carried=True,
    ),
    _optional(
        "sezionale",
        "code",
        "series",
        _("La serie della numerazione, se non è già nel numero."),
        *usual("serie, serie documento, serie fattura, sezionale iva, sez, suffisso, prefisso, registro iva, series"),
        usual=("registro",),
        carried=True,
        decisive=True,
    ),
    _optional(
        "tipo_documento",
        "choice",
        "type",
        _("Il tipo: TD01, TD04, fattura, nota di credito… Se manca, è una fattura."),
        "tipo",
        choices=_TYPES,
        usual=usual("tipologia documento, tipo fattura, document type"),
        carried=True,
        decisive=True,
    ),
    _optional("cliente", "code", "customer", _("Il codice del cliente."), "codice cliente", carried=True),
    _optional(
        "intestatario",
        "text",
        "name",
        _("Il nome del cliente."),
        usual=usual("nome cliente, ragione sociale, nominativo"),
        carried=True,
    ),
    _optional(
        "utenza",
        "code",
        "point",
        _("Il codice dell’utenza."),
        "codice utenza",
        usual=usual("punto di fornitura, codice fornitura, numero utenza, fornitura"),
        carried=True,
    ),
    Column(
        "descrizione",
        "text",
        "description",
        blank=True,
        about=_("La descrizione della riga."),
        usual=usual("descrizione riga, descrizione voce, descrizione articolo, voce, description"),
    ),
    _optional("codice_articolo", "code", "article", _("Il codice della voce fatturata."), "articolo"),
    _optional(
        "quantita",
        "number",
        "quantity",
        _("La quantità, nell’unità della riga."),
        usual=usual("q.tà, quantita fatturata, consumo, quantity"),
        signed=True,
    ),
    _optional(
        "unita",
        "text",
        "unit",
        _("L’unità di misura: kWh, MWh, kW, mese…"),
        "unità di misura",
        "um",
        "udm",
        decisive=True,
    ),
    _optional(
        "dal",
        "day",
        "first_day",
        _("Il primo giorno della fornitura."),
        "inizio periodo",
        usual=usual("periodo dal, competenza dal, data inizio periodo, data inizio"),
    ),
    _optional(
        "al",
        "day",
        "last_day",
        _("L’ultimo giorno della fornitura."),
        "fine periodo",
        usual=usual("periodo al, competenza al, data fine periodo, data fine"),
    ),
    _optional(
        "mese",
        "month",
        "month",
        _("Il mese della fornitura, se mancano i due giorni."),
        "competenza",
        usual=usual("mese di competenza, mese di riferimento"),
    ),
    Column(
        "importo_eur",
        "number",
        "amount",
        ("importo", "imponibile"),
        unit="€",
        additive=True,
        about=_("L’importo della riga, senza IVA."),
        usual=usual("importo riga, imponibile riga, importo netto, netto, amount"),
    ),
    _optional("aliquota_iva", "number", "vat_percent", _("L’aliquota IVA, in percento."), "aliquota", unit="%"),
    _optional(
        "fattura_rettificata",
        "code",
        "corrects",
        _("Il numero della fattura che questo documento corregge."),
        usual=usual("fattura collegata, fattura di riferimento, rif fattura, fattura stornata"),
        carried=True,
    ),
)
HEAT = _optional(
    "calore_kwh",
    "number",
    "heat_kwh",
    _("Solo se il calore ha una colonna sua, al posto di quantità e unità."),
    unit="kWh",
    usual=("consumo", "consumi", "energia", "energia termica", "fatturati", ""),
    signed=True,
)


def is_plausible(values: Mapping[str, Any]) -> bool | None:
    """Only a line of energy has a price to judge."""
    kwh, quantity = kwh_in(values.get("unit", "")), values.get("quantity")
    return fits_heat(quantity * kwh / 1000, values["amount"]) if kwh and quantity and values["amount"] else None
