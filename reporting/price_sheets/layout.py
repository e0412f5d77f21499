"""Published content as titles, sentences and tables, which the page and the PDF both show."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.formats import month_name
from registers.months import months_between
from registers.tuples import unpacks_to
from reporting.exports.provenance import issuer
from reporting.price_sheets.annex import annex
from reporting.price_sheets.bill_tables import bill_section
from reporting.price_sheets.content import Content
from reporting.price_sheets.first_format import offer_layout
from reporting.price_sheets.models import Publication
from reporting.price_sheets.parts import OfferLayout, Section, bounds
from reporting.price_sheets.price_tables import price_section


@unpacks_to(5)
class Layout(NamedTuple):
    title: str
    issuer: str
    subtitle: str
    paragraphs: list[str]
    offers: list[OfferLayout]  # in `format` 1
    sections: Sequence[Section] = ()


def title_of(content: Content) -> str:
    if content["kind"] == Publication.Kind.NOTICE:
        return _("Applicazione della clausola di salvaguardia nel %(year)s") % {"year": content["first_month"][:4]}
    return _("Prezzi del teleriscaldamento: %(network)s") % {"network": content["network_name"]}


def period_of(content: Content) -> str:
    first, last = (month_name(month) for month in bounds(content))
    return first if first == last else _("da %(first)s a %(last)s") % {"first": first, "last": last}


def lay_out(content: Content) -> Layout:
    author = issuer(content["operator_name"], content["operator"])
    subtitle = _("Validità: %(period)s") % {"period": period_of(content)}
    if content["kind"] == Publication.Kind.NOTICE:
        basis = _("Questo avviso è pubblicato ai sensi dell’articolo 11.1 dello stesso metodo tariffario.")
        return Layout(title_of(content), author, subtitle, [_notice(content), basis], [])
    notice = [_notice(content)] if content["safeguard"] else []
    if content["format"] > 1:
        sections = [section for part in (price_section, bill_section, annex) if (section := part(content)).tables]
        return Layout(title_of(content), author, subtitle, notice, [], sections)
    final_price = _("Il prezzo finale è il prezzo senza IVA, più l’IVA, meno il credito d’imposta dove spetta.")
    offers = [offer_layout(offer, list(months_between(*bounds(content)))) for offer in content["offers"]]
    return Layout(title_of(content), author, subtitle, [final_price, *notice], offers)


def _notice(content: Content) -> str:
    message = _(
        "Per l’anno %(year)s %(name)s applica la clausola di salvaguardia prevista dall’articolo 7 del Metodo "
        "Tariffario Teleriscaldamento per il periodo transitorio (MTL-T, Allegato A alla deliberazione "
        "638/2023/R/tlr), in luogo del vincolo ai ricavi definito dall’Autorità di Regolazione per Energia Reti e "
        "Ambiente."
    )
    return message % {"year": content["first_month"][:4], "name": content["operator_name"]}
