from datetime import date
from decimal import Decimal

import pytest

from registers.invoices.allocation.models import Share
from registers.invoices.allocation.periods import in_description
from registers.invoices.allocation.tracing import Group, traced, waiting_groups
from registers.invoices.coverage import coverage
from registers.invoices.mapping.models import LineRule, MonthlyProfile, PointRule, UnitRule
from registers.invoices.mapping.units import is_power, kwh_in
from registers.refusals import Refused
from tests.support.invoices import allocated, charge, line_rule, load, point_rule, set_rules, totals, usual_rules, xml
from tests.support.register import VAT, network

WINTER = (date(2025, 12, 17), date(2026, 2, 14))


@pytest.fixture
def mapped(operator):
    usual_rules()


def groups():
    return [(group.reason, group.traits, group.lines, group.amount_eur) for group in map(Group.of, waiting_groups(VAT))]


def test_energy_counts_once_and_other_kinds_stay_outside_revenue(mapped):
    kinds = {
        "trasporto": "component",
        "credito": "tax_credit",
        "bollo": "stamp_duty",
        "mora": "interest",
        "allaccio": "connection",
    }
    set_rules(*(line_rule(text, kind) for text, kind in kinds.items()))
    load(xml(charge(), *(charge("-2.00" if text == "credito" else "2.00", text=text) for text in kinds)))
    assert allocated() == {"2026-01 DOM": ("122.00", "1000")}
    assert totals() == {
        "allocated": "122.00",
        "tax_credit": "-2.00",
        "stamp_duty": "2.00",
        "interest": "2.00",
        "connection": "2.00",
    }


@pytest.mark.parametrize(
    ("type_", "amounts", "expected"),
    [
        ("TD01", ["120.00", "-60.00"], ("60.00", "0")),
        ("TD01", ["-120.00"], ("-120.00", "-1000")),
        ("TD04", ["120.00"], ("-120.00", "-1000")),
        ("TD04", ["120.00", "120.00", "-40.00"], ("-200.00", "-1000")),
        ("TD04", ["-120.00"], ("-120.00", "-1000")),
        ("TD05", ["120.00"], ("120.00", "1000")),
    ],
)
def test_energy_takes_the_sign_of_the_amount_and_a_credit_note_one_factor(mapped, type_, amounts, expected):
    load(xml(*map(charge, amounts), type_=type_))
    assert allocated() == {"2026-01 DOM": expected}


def test_a_period_is_split_by_days_or_by_the_profile_across_years(mapped):
    load(xml(charge("100.00", "1000", period=WINTER)))
    by_days = {
        "2025-12 DOM": ("25.00", "250"),
        "2026-01 DOM": ("51.67", "516.667"),
        "2026-02 DOM": ("23.33", "233.333"),
    }
    assert allocated() == by_days
    assert (coverage(VAT, 2025).total_eur, coverage(VAT, 2026).total_eur) == (25, 75)
    with pytest.raises(Refused, match="profilo"):
        set_rules(line_rule(spread="profile"))
    set_rules(MonthlyProfile(operator_id=VAT, weights=["55", "60", *["0"] * 9, "31"]), line_rule(spread="profile"))
    assert allocated() == {
        "2025-12 DOM": ("15.00", "150"),
        "2026-01 DOM": ("55.00", "550"),
        "2026-02 DOM": ("30.00", "300"),
    }


@pytest.mark.parametrize(
    ("undated", "text", "month", "basis"),
    [
        ("issue_month", "", "2026-02", "issue_month"),
        ("previous_month", "", "2026-01", "previous_month"),
        ("elsewhere", " dal 01/11/2025 al 30/11/2025", "2025-11", "description"),
    ],
)
def test_a_line_with_no_period_waits_until_its_rule_decides(mapped, undated, text, month, basis):
    load(xml(charge(text=f"Energia termica{text}", period=None)))
    assert totals() == {"no_period": "120.00"}
    set_rules(line_rule(undated=undated))
    assert allocated() == {f"{month} DOM": ("120.00", "1000")}
    assert [fate.basis for fate in traced(Share.objects.all())] == [basis]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Periodo: 2022-03-05 / 2023-03-05", (date(2022, 3, 5), date(2023, 3, 5))),
        ("dal 1.1.25 al 28.2.25", (date(2025, 1, 1), date(2025, 2, 28))),
        ("Consumi Febbraio 2024", (date(2024, 2, 1), date(2024, 2, 29))),
        ("novembre 2024 - gennaio 2025", (date(2024, 11, 1), date(2025, 1, 31))),
        ("novembre - gennaio 2025", None),
        ("lettura del 31/01/2025", None),
        ("dal 31/02/2025 al 31/03/2025", None),
    ],
)
def test_a_period_is_read_in_a_description_only_where_it_is_plain(text, expected):
    assert in_description(text) == expected


def test_a_credit_note_takes_the_months_of_the_invoice_it_corrects_even_if_that_comes_later(mapped):
    set_rules(line_rule(undated="elsewhere"))
    load(xml(charge("100.00", period=None), number="9", type_="TD04", corrects=("1", date(2026, 2, 10))))
    assert totals() == {"no_period": "-100.00"}
    load(xml(charge("100.00", period=WINTER)))
    assert set(allocated().values()) == {("0.00", "0")}
    assert len(allocated()) == 3


@pytest.mark.parametrize(
    ("unit", "kwh"),
    [("KWHT", "1"), ("k.W.h.", "1"), ("MWh", "1000"), ("Mcal", "1.163"), ("Gcal", "1163"), ("GJ", "277.778")],
)
def test_units_of_energy_convert(unit, kwh):
    assert round(kwh_in(unit), 3) == Decimal(kwh)
    assert not is_power(unit)


def test_an_unknown_unit_is_asked_about_and_power_is_never_energy(mapped):
    load(
        xml(
            charge(unit="Scatti"),
            charge("5.00", unit="kWt"),
            charge("7.00", None, unit=""),
            charge("1.00", "3.6", unit="GJ"),
        )
    )
    assert totals() == {"unknown_unit": "120.00", "power_unit": "5.00", "allocated": "8.00"}
    with pytest.raises(Refused, match="potenza"):
        set_rules(UnitRule(operator_id=VAT, unit="kW", kwh=Decimal(1)))
    set_rules(UnitRule(operator_id=VAT, unit="scatti", kwh=Decimal("2.5")), line_rule(unit="KWT", kind="fixed"))
    assert allocated() == {"2026-01 DOM": ("133.00", "3500")}


def test_the_summary_is_the_control_total(mapped):
    def with_summary(number, taxable):
        return xml(number=number).replace(b"<ImponibileImporto>120.00", b"<ImponibileImporto>" + taxable)

    load(with_summary("1", b"120.02"), with_summary("2", b"110.00"))
    assert totals() == {"allocated": "240.00", "rounding": "0.02", "summary_gap": "-10.00"}
    set_rules(line_rule("", "fixed", summary_gap=True, undated="elsewhere"))
    assert totals() == {"allocated": "230.00", "rounding": "0.02"}


def test_lines_alike_wait_as_one_group_and_one_rule_settles_them(operator):
    texts = ["Energia termica gennaio 2026", "ENERGIA TERMICA dal 01/01/26 al 31/01/26 77", "Energia termica"]
    load(*(xml(charge(text=text, point=f"TLR-{at}"), number=str(at)) for at, text in enumerate(texts)))
    assert groups() == [("no_line_rule", ["energia termica", "kwh"], 3, 360)]
    set_rules(line_rule())
    assert groups() == [("no_point", ["data", "UTENZA", "TLR-*"], 3, 360)]
    set_rules(point_rule(field_name="data", label="utenza"))
    assert totals() == {"allocated": "360.00"}

    set_rules(point_rule("tlr-1", "TER"))
    assert allocated() == {"2026-01 DOM": ("240.00", "2000"), "2026-01 TER": ("120.00", "1000")}
    set_rules(PointRule.objects.get(code="TLR-1").withdrawal())
    assert allocated() == {"2026-01 DOM": ("360.00", "3000")}
    set_rules(line_rule(kind="other"))
    assert totals() == {"other": "360.00"}
    assert LineRule.objects.first().history().count() == 2


def test_a_rule_for_one_group_leaves_longer_descriptions_waiting(operator):
    set_rules(point_rule(), line_rule(nothing_else=True))
    load(xml(charge(text="Energia termica 01/2026"), charge("-9.00", text="Credito d’imposta su energia termica")))
    assert totals() == {"allocated": "120.00", "no_line_rule": "-9.00"}


CODE = b"<RiferimentoTesto>TLR-4711</RiferimentoTesto>"
DATA = b"<AltriDatiGestionali><TipoDato>UTENZA</TipoDato>" + CODE + b"</AltriDatiGestionali>"
CONTRACT = b"</DatiGeneraliDocumento><DatiContratto><IdDocumento>K9</IdDocumento></DatiContratto>"


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (
            xml().replace(
                DATA, b"<CodiceArticolo><CodiceTipo>POD</CodiceTipo><CodiceValore>K9</CodiceValore></CodiceArticolo>"
            ),
            {},
        ),
        (
            xml().replace(CODE, b"<RiferimentoNumero>47.00</RiferimentoNumero>"),
            {"code": "47"},
        ),
        (xml().replace(b"</DatiGeneraliDocumento>", CONTRACT), {"field_name": "contract"}),
        (xml(), {"code": "00000000000", "field_name": "customer"}),
        (xml(charge(text="Energia termica, utenza k9.")), {"field_name": "description"}),
        (xml(charge(vat_percent=22)), {"code": "*", "vat_percent": Decimal(22)}),
    ],
    ids=["article", "numeric data", "contract", "customer", "description", "vat rate"],
)
def test_a_supply_point_can_be_anywhere_but_is_never_guessed(operator, content, rule):
    set_rules(line_rule(), point_rule("K9", field_name="reference"), point_rule("*", vat_percent=Decimal(5)))
    load(content)
    assert totals() == {"no_point": "120.00"}
    set_rules(point_rule(**{"code": "K9", **rule}, category="TER"))
    assert allocated() == {"2026-01 TER": ("120.00", "1000")}


@pytest.mark.parametrize(("code", "cause"), [("ß" * 60, "100 caratteri"), ("A*B", "asterisco")])
def test_a_code_that_cannot_be_matched_or_stored_is_refused(operator, code, cause):
    with pytest.raises(Refused, match=cause):
        set_rules(point_rule(code))


def test_a_supply_point_changes_category_from_a_month(mapped):
    load(xml(charge("100.00", period=WINTER)))
    set_rules(point_rule(category="TER", valid_from=date(2026, 2, 1)))
    assert allocated().keys() == {"2025-12 DOM", "2026-01 DOM", "2026-02 TER"}


def test_a_charge_with_no_code_follows_the_energy_only_where_that_goes_to_one_place(mapped):
    set_rules(network("R2"), point_rule("ALTRA", network="R2"))
    fixed = charge("5.00", "1", "Quota fissa", "mese", point="")
    load(
        xml(charge(), fixed, fixed._replace(amount=Decimal(3), point="IGNOTA")),
        xml(charge(), charge(point="ALTRA"), fixed, number="2"),
    )
    assert totals() == {"allocated": "365.00", "no_point": "8.00"}


def test_the_reference_settlement_gives_its_net_heat_over_two_years(operator, shared):
    texts = {
        "energia termica": "energy",
        "storno acconto": "energy",
        "potenza": "fixed",
        "nolo": "fixed",
        "credito": "tax_credit",
    }
    set_rules(point_rule(), *(line_rule(text, kind) for text, kind in texts.items()))
    load((shared / "fatturapa/made/heat_30_lines.xml").read_bytes().replace(b"12345678903", VAT.encode()))
    years = [coverage(VAT, year) for year in (2024, 2025)]
    assert sum(year.heat_mwh for year in years) == Decimal("10.5")
    assert sum(year.total_eur for year in years) == Decimal("1334.88")
    assert totals() == {"allocated": "1565.25", "tax_credit": "-230.37"}
