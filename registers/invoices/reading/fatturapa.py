"""FatturaPA, ordinary and simplified."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from xml.etree.ElementTree import Element

from registers.invoices.reading.documents import (
    MAX_NUMBER_CHARACTERS,
    UNFAVOURABLE,
    Document,
    Extras,
    Line,
    Notice,
    Tag,
    cents,
)
from registers.invoices.reading.notices import notice_in
from registers.messages import Unreadable, gettext_noop
from registers.months import FIRST_YEAR, LAST_YEAR

FORMATS = {"FatturaElettronica": "ordinary", "FatturaElettronicaSemplificata": "simplified"}

# What one part of a file can repeat for every other: the header for each body, a contract for each line.
MAX_HEADER_CHARACTERS, MAX_CODE_CHARACTERS, MAX_CONTRACTS_OF_A_LINE = 5000, 200, 20
MAX_LINKS = 5000
MAX_LINE_MONTHS = 150_000  # each line counted once for each month of its period

_FIGURE = re.compile(r"[+-]?([0-9]{1,13}(\.[0-9]{0,12})?|\.[0-9]{1,12})")
_DAY = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(T[0-9:.]+)?(Z|[+-][0-9]{2}:[0-9]{2})?")
_NOTHING = Element("")


def _child(parent: Element, *names: str) -> Element:
    for name in names:
        found = parent.find(name)
        parent = _NOTHING if found is None else found
    return parent


def _text(parent: Element, name: str) -> str:
    return (parent.findtext(name) or "").strip()


def _missing(name: str) -> Unreadable:
    return Unreadable(gettext_noop("Manca %(element)s, che in una fattura è obbligatorio."), element=name)


def _too_long(name: str, limit: int) -> Unreadable:
    return Unreadable(gettext_noop("%(element)s supera i %(limit)s caratteri."), element=name, limit=limit)


def _too_many(name: str, limit: int) -> Unreadable:
    return Unreadable(gettext_noop("%(element)s si ripete più di %(limit)s volte."), element=name, limit=limit)


def _required(parent: Element, name: str, longest: int) -> str:
    text = " ".join(_text(parent, name).split())
    if not text:
        raise _missing(name)
    if len(text) > longest:
        raise _too_long(name, longest)
    return text


def _figure(parent: Element, name: str, *, required: bool = False) -> str:
    text = _text(parent, name)
    if text and not _FIGURE.fullmatch(text):
        message = gettext_noop("%(element)s vale «%(text)s»: serve un numero come 1234.56.")
        raise Unreadable(message, element=name, text=text[:40])
    if required and not text:
        raise _missing(name)
    return text


def _day(parent: Element, name: str) -> str:
    text = _text(parent, name)
    if text and not (day := _calendar_day(text[:40])):
        message = gettext_noop("%(element)s vale «%(text)s»: serve una data come 2025-01-31.")
        raise Unreadable(message, element=name, text=text[:40])
    return text and day


@lru_cache(maxsize=4096)
def _calendar_day(text: str) -> str:
    """The day as written, whatever zone follows it; empty if it is none."""
    match = _DAY.fullmatch(text)
    try:
        return date.fromisoformat(match[1]).isoformat() if match else ""
    except ValueError:
        return ""


def _sum(parents: list[Element], name: str, *, required: bool = False) -> str:
    figures = [Decimal(text) for parent in parents if (text := _figure(parent, name, required=required))]
    return f"{sum(figures):f}" if figures else ""


def documents(root: Element) -> list[Document]:
    """One for each body. A fault in any of them refuses the file, as the exchange system would."""
    header = _child(root, "FatturaElettronicaHeader")
    bodies = root.findall("FatturaElettronicaBody")
    if not bodies:
        raise _missing("FatturaElettronicaBody")
    lot = len(bodies) > 1
    if lot and sum(10 + len((part.text or "").strip()) for part in header.iter()) > MAX_HEADER_CHARACTERS:
        raise _too_long("FatturaElettronicaHeader", MAX_HEADER_CHARACTERS)
    found = [_document(FORMATS[root.tag], header, body, lot * place) for place, body in enumerate(bodies, 1)]
    if sum(document.line_months for document in found) > MAX_LINE_MONTHS:
        message = gettext_noop("Le righe del file coprono in tutto più di %(limit)s mesi: controlla i loro periodi.")
        raise Unreadable(message, limit=MAX_LINE_MONTHS)
    return found


def _document(form: str, header: Element, body: Element, position: int) -> Document:
    simplified = form == "simplified"
    seller, buyer = _child(header, "CedentePrestatore"), _child(header, "CessionarioCommittente")
    if seller is _NOTHING:
        raise _missing("CedentePrestatore")
    seller_ids = seller if simplified else _child(seller, "DatiAnagrafici")
    seller_vat = _child(seller_ids, "IdFiscaleIVA")
    buyer_ids = _child(buyer, "IdentificativiFiscali" if simplified else "DatiAnagrafici")
    buyer_details = _child(buyer, "AltriDatiIdentificativi") if simplified else buyer
    general = _child(body, "DatiGenerali")
    heading = _child(general, "DatiGeneraliDocumento")
    issued = _day(heading, "Data")
    if not issued:
        raise _missing("Data")
    if not FIRST_YEAR <= int(issued[:4]) <= LAST_YEAR:
        raise Unreadable(gettext_noop("La data del documento (%(date)s) non è plausibile."), date=issued)
    contracts, links = _contracts(general), _links(general)
    if len(links) > MAX_LINKS:
        raise _too_many("DatiFattureCollegate", MAX_LINKS)
    codes = [
        ("customer", "", _text(buyer_ids, "CodiceFiscale")),
        ("customer", "", _text(_child(buyer_ids, "IdFiscaleIVA"), "IdCodice")),
        ("reference", "", _text(seller, "RiferimentoAmministrazione")),
    ]
    goods = body.findall("DatiBeniServizi")
    summary = [row for block in goods for row in block.findall("DatiRiepilogo")]
    rows = goods if simplified else [row for block in goods for row in block.findall("DettaglioLinee")]
    if not rows:
        raise _missing("DatiBeniServizi" if simplified else "DettaglioLinee")
    return Document(
        format=form,
        seller=(_required(seller_vat, "IdPaese", 2) + _required(seller_vat, "IdCodice", 28)).upper()[:30],
        type=_required(heading, "TipoDocumento", 10).upper()[:10],
        number=_required(heading, "Numero", MAX_NUMBER_CHARACTERS),
        date=issued,
        lines=_lines(rows, simplified, contracts),
        currency=_text(heading, "Divisa").upper()[:3] or "EUR",
        taxable=_sum(summary, "ImponibileImporto", required=True),
        rounding=_sum(summary, "Arrotondamento"),
        total=_figure(heading, "ImportoTotaleDocumento"),
        seller_tax_code=_text(seller_ids, "CodiceFiscale"),
        seller_name=_name(seller if simplified else _child(seller_ids, "Anagrafica")),
        customer=_name(buyer_details if simplified else _child(buyer_ids, "Anagrafica")),
        address=" ".join(filter(None, ((part.text or "").strip() for part in _child(buyer_details, "Sede")))),
        remark=" ".join((remark.text or "").strip() for remark in heading.findall("Causale")),
        tags=[*contracts.get("", ()), *(tag for tag in dict.fromkeys(codes) if tag[2])],
        corrects=links[0][:2] if len({link[:2] for link in links}) == 1 else ("", ""),
        extras=Extras(_text(heading, "Art73").upper() == "SI", [link for link in links if link[0]], position),
    )


def _name(party: Element) -> str:
    return _text(party, "Denominazione") or f"{_text(party, 'Nome')} {_text(party, 'Cognome')}".strip()


def _contracts(general: Element) -> dict[str, list[Tag]]:
    """By the number of the line that each refers to; under "" those of the whole document."""
    found: dict[str, list[Tag]] = defaultdict(list)
    for contract in general.findall("DatiContratto"):
        if code := _text(contract, "IdDocumento"):
            numbers = [(line.text or "").strip().lstrip("0") for line in contract.findall("RiferimentoNumeroLinea")]
            if len(code) > MAX_CODE_CHARACTERS:
                raise _too_long("DatiContratto/IdDocumento", MAX_CODE_CHARACTERS)
            for number in numbers or [""]:
                found[number].append(("contract", "", code))
    if any(number and len(tags) > MAX_CONTRACTS_OF_A_LINE for number, tags in found.items()):
        raise _too_many("DatiContratto/RiferimentoNumeroLinea", MAX_CONTRACTS_OF_A_LINE)
    return found


def _links(general: Element) -> list[tuple[str, str, Sequence[str]]]:
    return [
        (
            " ".join(_text(link, number).split())[:MAX_NUMBER_CHARACTERS],
            _calendar_day(_text(link, day)[:40]),
            [(line.text or "").strip().lstrip("0") for line in link.findall("RiferimentoNumeroLinea")],
        )
        for block, number, day in (
            ("DatiFattureCollegate", "IdDocumento", "Data"),
            ("DatiFatturaRettificata", "NumeroFR", "DataFR"),
        )
        for link in general.findall(block)
    ]


def _lines(rows: list[Element], simplified: bool, contracts: dict[str, list[Tag]]) -> list[Line]:
    lines = []
    for position, row in enumerate(rows, 1):
        number = _text(row, "NumeroLinea").lstrip("0")[:10] or str(position)
        try:
            lines.append(_simplified_line(row, number) if simplified else _line(row, number, contracts))
        except Unreadable as fault:
            values = {**fault.message.values, "element": f"{row.tag}[{position}]/{fault.message.values['element']}"}
            raise Unreadable(fault.message.template, **values) from None
    return lines


def _line(row: Element, number: str, contracts: dict[str, list[Tag]]) -> Line:
    tags: list[Tag] = [
        ("data", _text(data, "TipoDato"), _text(data, "RiferimentoTesto") or _whole(_text(data, "RiferimentoNumero")))
        for data in row.findall("AltriDatiGestionali")
    ]
    tags += [
        ("article", _text(code, "CodiceTipo"), _text(code, "CodiceValore")) for code in row.findall("CodiceArticolo")
    ]
    tags += [*contracts.get(number, ()), ("reference", "", _text(row, "RiferimentoAmministrazione"))]
    return Line(
        number,
        _text(row, "Descrizione"),
        _figure(row, "Quantita"),
        _text(row, "UnitaMisura"),
        _day(row, "DataInizioPeriodo"),
        _day(row, "DataFinePeriodo"),
        _figure(row, "PrezzoUnitario"),
        _figure(row, "PrezzoTotale", required=True),
        _figure(row, "AliquotaIVA"),
        _text(row, "Natura"),
        [tag for tag in tags if tag[2]],
    )


def _whole(figure: str) -> str:
    """The schema makes a numeric code carry decimals: 4711.00 is supply point 4711."""
    digits, _point, decimals = figure.partition(".")
    return figure if decimals.strip("0") else digits


def _simplified_line(row: Element, number: str) -> Line:
    """`Importo` includes VAT, which is given as an amount or as a rate."""
    gross, vat = _figure(row, "Importo", required=True), _child(row, "DatiIVA")
    tax, rate = _figure(vat, "Imposta"), _figure(vat, "Aliquota")
    net = Decimal(gross) - Decimal(tax) if tax else Decimal(gross) * 100 / (100 + abs(Decimal(rate or 0)))
    amount = str(cents(net))
    return Line(number, _text(row, "Descrizione"), "", "", "", "", "", amount, rate, _text(row, "Natura"), [])


def rejection(root: Element) -> Notice | None:
    notice = notice_in(root)
    return notice if notice and notice.outcome in UNFAVOURABLE else None
