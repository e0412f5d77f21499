"""Writes invented FatturaPA files, for the demo and the benchmark."""

import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import IO, NamedTuple
from xml.sax.saxutils import escape

from registers.invoices.reading.documents import cents


class Charge(NamedTuple):
    description: str
    amount: Decimal
    quantity: Decimal | None = None
    unit: str = ""
    period: tuple[date, date] | None = None
    point: str = ""
    vat_percent: int = 10


def _element(name: str, *children: str) -> str:
    return f"<{name}>{''.join(children)}</{name}>" if any(children) else ""


def _values(**values: object) -> str:
    return "".join(_element(name, escape(str(value))) for name, value in values.items() if value is not None)


def _vat(percent: int) -> str:
    return _values(AliquotaIVA=f"{percent}.00", Natura=None if percent else "N2.2")


def _line(number: int, charge: Charge) -> str:
    first, last = charge.period or (None, None)
    return _element(
        "DettaglioLinee",
        _values(
            NumeroLinea=number,
            Descrizione=charge.description,
            Quantita=None if charge.quantity is None else f"{charge.quantity:.3f}",
            UnitaMisura=charge.unit,
            DataInizioPeriodo=first,
            DataFinePeriodo=last,
            PrezzoUnitario=f"{charge.amount / (charge.quantity or 1):.8f}",
            PrezzoTotale=charge.amount,
        ),
        _vat(charge.vat_percent),
        _element("AltriDatiGestionali", charge.point and _values(TipoDato="UTENZA", RiferimentoTesto=charge.point)),
    )


def _party(role: str, identity: str, name: str, regime: str | None = None) -> str:
    details = _element(
        "DatiAnagrafici", identity, _element("Anagrafica", _values(Denominazione=name)), _values(RegimeFiscale=regime)
    )
    return _element(
        role,
        details,
        _element("Sede", _values(Indirizzo="Via Inventata 1", CAP="00000", Comune="Esempio", Nazione="IT")),
    )


def invoice_xml(
    seller: str,
    number: str,
    day: date,
    charges: Sequence[Charge],
    *,
    type_: str = "TD01",
    customer: str = "Cliente inventato",
    corrects: tuple[str, date] | None = None,
) -> bytes:
    vat_id = _values(IdPaese="IT", IdCodice=seller)
    route = _values(ProgressivoInvio=1, FormatoTrasmissione="FPR12", CodiceDestinatario="0000000")
    header = _element(
        "FatturaElettronicaHeader",
        _element("DatiTrasmissione", _element("IdTrasmittente", vat_id), route),
        _party("CedentePrestatore", _element("IdFiscaleIVA", vat_id), "Esercente inventato", "RF01"),
        _party("CessionarioCommittente", _values(CodiceFiscale="00000000000"), customer),
    )
    general = _element(
        "DatiGenerali",
        _element(
            "DatiGeneraliDocumento",
            _values(TipoDocumento=type_, Divisa="EUR", Data=day, Numero=number, Causale="Fattura inventata"),
        ),
        _element("DatiFattureCollegate", _values(IdDocumento=corrects[0], Data=corrects[1]) if corrects else ""),
    )
    taxable: dict[int, Decimal] = {}
    for charge in charges:
        taxable[charge.vat_percent] = taxable.get(charge.vat_percent, 0) + charge.amount
    summary = (
        _element(
            "DatiRiepilogo",
            _vat(percent),
            _values(ImponibileImporto=cents(amount), Imposta=cents(amount * percent / 100)),
        )
        for percent, amount in taxable.items()
    )
    goods = _element("DatiBeniServizi", *(_line(*numbered) for numbered in enumerate(charges, 1)), *summary)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<p:FatturaElettronica versione="FPR12"'
        ' xmlns:p="http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2">'
        f"{header}{_element('FatturaElettronicaBody', general, goods)}</p:FatturaElettronica>\n"
    ).encode()


def write_archive(target: Path | IO[bytes], files: Iterable[tuple[str, bytes]]) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
