"""The worked yearly bill of each contract type."""

from decimal import Decimal

from django.utils.translation import gettext as _

from registers.formats import month_name, number
from reporting.exports.tables import Column, Table
from reporting.price_sheets.content import Content
from reporting.price_sheets.parts import Section, TextTable, bounds
from reporting.price_sheets.price_tables import categories_of, grouped
from reporting.price_sheets.words import in_full, name_of
from tariffs.method.units import driver_unit, is_daily, is_yearly


def bill_section(content: Content) -> Section:
    billed = sorted((offer for offer in content["offers"] if offer["bill"]), key=lambda offer: offer["contract_type"])
    example = content["example"]
    lead = _(
        "Un’utenza che consuma %(heat)s kWh in un anno, soprattutto d’inverno, con %(power)s kW di potenza impegnata, "
        "se i prezzi restassero quelli di %(month)s. È un esempio, non un preventivo."
    ) % {
        "heat": number(Decimal(example["heat_kwh"])),
        "power": number(Decimal(example["power_kw"])),
        "month": month_name(bounds(content)[1]),
    }
    alike = grouped(billed, lambda offer: (offer["contract_type"], str(offer["bill"]["lines"])))
    return Section(_("Quanto si spende in un anno"), lead, list(map(_table, alike)), [])


def _table(offers: list[Content]) -> Table:
    groups = grouped(offers, lambda offer: str(offer["bill"]))
    bills, first = [own[0]["bill"] for own in groups], offers[0]
    columns = [
        Column("charge", _("Voce"), wide=True),
        Column("how", _("Quantità e prezzo"), wide=True),
        *(Column.number("amount", f"{categories_of(own)} (€)") for own in groups),
    ]

    def row(label: str, how: str, key: str, sign: str = "") -> list[str]:
        return [label, how, *(sign + in_full(bill[key]) for bill in bills)]

    rows = [
        [name_of(first, line["charge"]), _how(line), *[in_full(line["amount"])] * len(bills)]
        for line in first["bill"]["lines"]
    ]
    rates = " / ".join(dict.fromkeys(f"{number(Decimal(bill['vat_percent']))}%" for bill in bills))
    rows += [row(_("Totale senza IVA"), "", "net"), row(_("IVA"), rates, "vat")]
    if any(Decimal(bill["tax_credit"]) for bill in bills):
        rows.append(row(_("Credito d’imposta"), "", "tax_credit", "−"))
    title = _("Contratto «%(contract)s»") % {"contract": first["contract_type"]}
    return TextTable(title, columns, rows, total=row(_("Spesa dell’anno"), "", "total"))


def _how(line: Content) -> str:
    unit, quantity = line["unit"], Decimal(line["quantity"])
    factors = [f"{number(quantity)} {driver_unit(unit)}".strip()] if driver_unit(unit) or quantity != 1 else []
    if line["periods"] > 1:
        factors.append((_("%(count)s giorni") if is_daily(unit) else _("%(count)s mesi")) % {"count": line["periods"]})
    elif is_yearly(unit) and not factors:
        factors.append(_("1 anno"))
    return " × ".join([*factors, f"{in_full(line['price'])} {unit}"])
