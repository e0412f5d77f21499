"""The columns that change what a row means: its sign, its status, its unit. None is ever passed over as unknown."""

import re
from collections.abc import Collection, Iterable
from functools import cache

from django.utils.translation import gettext_lazy as _

from registers.imports import units
from registers.imports.cells import Cell, label_key, words
from registers.imports.tables import Column, Table

PLUS, MINUS = "positivo", "negativo"
DEBIT, CREDIT = "dare", "avere"  # which of them is revenue depends on whose account it is
COUNTS, LEFT_OUT = "conta", "non conta"


def _all(value: str, texts: str) -> dict[str, str]:
    return dict.fromkeys(texts.split(", "), value)


def _endings(value: str, stems: str) -> dict[str, str]:
    return {stem + ending: value for stem in stems.split() for ending in "aeio"}


def _qualifier(name: str, aliases: str, about: object, choices: dict[str, str] | None = None) -> Column:
    kind = "choice" if choices else "text"
    names = aliases.split(", ")
    return Column(name, kind, f"_{name}", names, False, choices=choices or {}, about=about, decisive=True)  # type: ignore[arg-type]


SIGN = _qualifier(
    "segno",
    "D/A, A/D, dare/avere, avere/dare, D/C, S/H, debito/credito, addebito/accredito, debit/credit, sign",
    _("Il segno degli importi: + o −, Dare o Avere."),
    {
        **_all(PLUS, f"{PLUS}, +, P, pos, 1, +1, più, addebito, positive"),
        **_all(MINUS, f"{MINUS}, -, N, neg, -1, meno, accredito, storno, negative"),
        **_all(DEBIT, f"{DEBIT}, D, debit"),
        **_all(CREDIT, f"{CREDIT}, A, C, credit"),
    },
)
DOCUMENT_TYPE = _qualifier(
    "tipo_documento",
    "tipo doc, tipologia documento, tipo fattura, tipo movimento, document type",
    _("Il tipo di documento: le note di credito si sottraggono."),
    {
        **_all(PLUS, f"{PLUS}, fattura, bolletta, FT, FA, F, fatt, invoice, nota di debito, ND, TD01, TD05, TD24"),
        **_all(PLUS, "FAT, TD01 - Fattura, TD05 - Nota di debito"),
        **_all(MINUS, f"{MINUS}, nota di credito, nota di accredito, NC, credit note, storno, TD04, TD08"),
        **_all(MINUS, "NCR, TD04 - Nota di credito"),
    },
)
_NO, _YES = "no, n, 0, falso, false", "sì, s, x, 1, vero, true, yes, y"
REVERSAL = _qualifier(
    "storno",
    "flag storno, nota di credito, nota di accredito, flag nota di credito, NC, flag NC",
    _("Sì se la riga è uno storno o una nota di credito, e si sottrae."),
    {**_all(PLUS, f"{PLUS}, {_NO}"), **_all(MINUS, f"{MINUS}, {_YES}")},
)
STATUS = _qualifier(
    "stato",
    "status, state, esito, esito sdi, scenario, tipo dato, stornato, stornata, valido, valida",
    _("Lo stato: le righe annullate o in bozza non contano."),
    {
        COUNTS: COUNTS,
        LEFT_OUT: LEFT_OUT,
        **_endings(COUNTS, "emess valid definitiv confermat contabilizzat registrat fatturat inviat consegnat pagat"),
        **_endings(COUNTS, "incassat saldat scadut insolut accettat attiv cessat chius effettiv consuntiv"),
        **_endings(COUNTS, "verificat controllat validat approvat"),
        **_all(COUNTS, "in attesa di pagamento, parzialmente pagata, in scadenza"),
        **_all(COUNTS, "ok, da pagare, da incassare, non pagata, reale, posted, paid, unpaid, issued, valid, sent"),
        **_endings(LEFT_OUT, "annullat cancellat eliminat simulat preventiv"),
        **_all(LEFT_OUT, "bozza, in bozza, proforma, budget, previsione, forecast, draft, cancelled, canceled, void"),
    },
)
VOID = _qualifier(
    "annullata",
    "annullato, annullamento, ann, annull, flag annullato, flag annullata, cancellato, cancellata, eliminato, "
    "cancelled, deleted",
    _("Sì se la riga è annullata e non conta."),
    {**_all(COUNTS, f"{COUNTS}, {_NO}"), **_all(LEFT_OUT, f"{LEFT_OUT}, {_YES}")},
)
UNIT = _qualifier("unita", "unità di misura, um, udm, unit, uom", _("L’unità di misura di ogni riga."))
CURRENCY = _qualifier("valuta", "divisa, currency", _("La valuta, che deve essere l’euro."))

SIGNS = (SIGN, DOCUMENT_TYPE, REVERSAL)
_ALL = (*SIGNS, STATUS, VOID, UNIT, CURRENCY)
# The state of a contract or of a payment says nothing of the heat.
_OF_SOMETHING_ELSE = {"utenza", "cliente", "contratto", "fornitura", "pagamento", "incasso", "lettura", "contatore"}
_OTHER_AMOUNTS = re.compile(r"(importo|quantita|kwh)?(dare|avere|storn[io]|stornat[io]|rettific(a|he))(eur|kwh|mwh)?")
_WITHDRAWN = re.compile(
    r"(?i)(annullat|stornat|scartat|duplicat|doppion|errat)[aeio]\b(?! (il|la|le|una?) )|sostitui"
    r"|da (non|ignorare|eliminare)"
)
_CREDIT_NOTE = re.compile(r"(?i)\W*(not[ae]\W+(di\W+)?(ac)?cr|n\W?(ac)?cr\b|n[./]?c\W{0,3}[0-9]|td0[48]\b|credit note)")
_OFFICE = re.compile(r"(?i)(?!metr|litr|kilo|chilo|mega|giga|euro)[^\W\d]{4}")
_LETTERED = re.compile("zona|fascia|classe|settore|tariffa")  # their A and D are no signs
_SIGN_LETTERS = ({"d", "a"}, {"d", "c"}, {"s", "h"}, {"p", "n"})
_OTHER_UNITS = {"gj", "mj", "kcal", "mcal", "gcal", "wh"}


@cache
def of(table: Table) -> tuple[Column, ...]:
    """Only rows that add up have any. A table may have one of them among its own columns."""
    own = {column.name for column in table.columns}
    return tuple(column for column in _ALL if column.name not in own) if table.summed or table.has_documents else ()


def named(table: Table, header: str) -> Column | None:
    parts = words(header)
    for column in of(table):
        if label_key(header) in map(label_key, column.names()):
            return column
        if parts[:1] == [column.name] and not _OF_SOMETHING_ELSE.intersection(parts):
            return column
    return SIGN if of(table) and header.replace(" ", "") in ("+/-", "±") else None


def holds_other_amounts(header: str, cells: Iterable[Cell] = ()) -> bool:
    """Such as `Dare` beside the `Avere` that was taken for the revenue. `cells` are its first, which may all say no."""
    return bool(_OTHER_AMOUNTS.fullmatch(label_key(header))) and {str(cell).lower() for cell in cells} != {"no"}


def names_offices(header: str, cells: Collection[Cell]) -> bool:
    """An `Unità` of the company, such as `Nord`, is no unit of measure."""
    texts = [str(cell) for cell in cells if cell != ""]
    measures = (units.stated_in(text) or units.unclear_in(text) or not _OFFICE.match(text) for text in texts)
    return label_key(header) == UNIT.name and bool(texts) and not any(measures) and not suggested_by(cells)[0]


def names_credit_note(cell: Cell) -> bool:
    """`Nota credito cliente`, or a number such as `NC/12`."""
    return isinstance(cell, str) and bool(_CREDIT_NOTE.match(cell))


def suggested_by(cells: Collection[Cell], header: str = "") -> tuple[Column | None, bool]:
    """What the different values of a column with no telling header make of it, and whether all of them agree."""
    texts = {str(cell) for cell in cells if cell != ""}
    keys = set(map(label_key, texts)) - {""}
    if _LETTERED.match(label_key(header)) and all(len(key) == 1 for key in keys):
        return None, False
    if "annull" in label_key(header) and keys - set(_NO.split(", ")):
        return VOID, False
    if {key[:-1] for key in keys} >= {"provvisori", "definitiv"}:  # one may replace the other
        return STATUS, False
    if keys == {"f", "n"}:
        return DOCUMENT_TYPE, False
    energies = {text for text in texts if units.multiple_named("MWh", text)}
    if energies or keys & _OTHER_UNITS:
        return UNIT, energies == texts
    if keys & {"usd", "chf", "gbp"}:
        return CURRENCY, False
    if keys & {DEBIT, CREDIT, "accredito", "debit", "credit"}:
        return SIGN, keys <= {DEBIT, CREDIT, "accredito", "addebito"}
    if texts >= {"+", "-"} or keys in _SIGN_LETTERS or texts in ({"1", "-1"}, {"+1", "-1"}):
        return SIGN, texts == {"+", "-"}
    for column, telling in ((DOCUMENT_TYPE, MINUS), (STATUS, LEFT_OUT)):
        values = {column.choices_by_key.get(key) for key in keys}
        if telling in values:
            return column, None not in values and len(values) > 1
    return STATUS if any(map(_WITHDRAWN.match, texts)) else None, False
