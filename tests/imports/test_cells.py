from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from registers.imports.cells import Percent, Unreadable
from registers.imports.dates import read_date
from registers.imports.numbers import read_number
from registers.imports.values import read_code, read_flag, read_text, read_vat, read_year


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.234,56", "1234.56"),
        ("1 234,56 €", "1234.56"),
        ("€\u00a01\u202f234,56", "1234.56"),
        ("1,234.56", "1234.56"),
        ("1'234.56", "1234.56"),
        ("1.234.567", "1234567"),
        ("0,123", "0.123"),
        ("1234.567", "1234.567"),
        ("−12,5", "-12.5"),
        ("(1.200,00 €)", "-1200"),
        ("-€ 12,50", "-12.5"),
        ("12,5-", "-12.5"),
        ("1.234E+3", "1234"),
        ("12 EUR", "12"),
        ("672.8099999999999", "672.81"),
    ],
)
def test_numbers_that_need_no_help_from_the_file(text, expected):
    assert read_number(text, "", "€") == Decimal(expected)


@pytest.mark.parametrize(
    "cell",
    [
        *("1.234", "1,234", "-", "n/a", "NaN", "inf", "circa 12", "12 k€", "1,2,3", "1.23.456", "12 34", "--1", "(-1)"),
        *("1e400", "9" * 40, "12%", "12 *", Percent(12), True, date(2025, 1, 1)),
    ],
)
def test_what_is_no_sure_number_is_refused(cell):
    with pytest.raises(Unreadable):
        read_number(cell, "", "€")


@given(st.decimals(-(10**12), 10**12, places=3), st.sampled_from([(".", ","), (" ", ","), (",", "."), ("", ",")]))
def test_every_style_gives_back_the_number(number, style):
    text = f"{number:,f}".translate({ord(","): style[0], ord("."): style[1]})
    assert read_number(text, style[1]) == number


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01", "gen-24", "Gennaio 2024", "GEN. 2024", "Jan-24", "01/2024", "1/24", "31/01/2024", "31.01.24"),
        *("2024/01/31", "202401", "2024-01-01 00:00:00", "1° gennaio 2024", "2023-12-31T23:00:00Z"),
        *(date(2024, 1, 31), Decimal(202401)),
    ],
)
def test_ways_to_write_january(cell):
    assert read_date(cell).replace(day=1) == date(2024, 1, 1)


@pytest.mark.parametrize(
    "cell", ["2024", "2024-13", "30/02/2024", "gen", "01/02", "45292", Decimal("1.2024"), "0024-01"]
)
def test_what_is_no_sure_month_is_refused(cell):
    with pytest.raises(Unreadable):
        read_date(cell)


def test_codes_stay_text_and_a_vat_number_gets_its_zeros_back():
    assert [read_code(cell) for cell in ("0017", '="0017"', Decimal(17))] == ["0017", "0017", "17"]
    assert read_vat(Decimal(743110157)) == read_vat("IT 00743110157") == "00743110157"
    for spoilt in ("1,23457E+10", Decimal("1.1"), Decimal("1.23456789012346E+17"), date(2026, 1, 2)):
        with pytest.raises(Unreadable):
            read_code(spoilt)
    with pytest.raises(Unreadable, match="cifra di controllo"):
        read_vat("12345670018")


@given(st.text() | st.text("0123456789.,-+/ eE€(T:Z)gen"))
def test_any_text_gives_a_value_or_a_message(text):
    for reader in (lambda cell: read_number(cell, ""), read_date, read_text, read_code, read_vat, read_year, read_flag):
        try:
            answer = reader(text)
        except Unreadable as error:
            answer = str(error)
        assert answer is not None
