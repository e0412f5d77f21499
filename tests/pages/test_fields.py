from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from registers import formats
from registers.pages.fields import MonthField, parse_typed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.234,56", "1234.56"),
        ("1 234,56 €", "1234.56"),
        ("1,234.56", "1234.56"),
        ("1,234", "1.234"),
        ("0.038", "0.038"),
        ("1.234.567", "1234567"),
        ("−12,5", "-12.5"),
        ("1234.567", "1234.567"),
    ],
)
def test_figures_as_typed_in_italian(text, value):
    assert parse_typed(text) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "cause"), [("1.234", "ambiguo"), ("12,3,4", "numero"), ("NaN", "numero"), ("1e5", "numero")]
)
def test_a_doubtful_figure_is_refused(text, cause):
    with pytest.raises(ValidationError, match=cause):
        parse_typed(text)


@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from(["it", "en"]))
def test_what_a_box_shows_reads_back_the_same(value, language):
    with translation.override(language):
        assert parse_typed(formats.typed(value)) == value


def test_amounts_follow_the_language():
    assert formats.euro(Decimal("-1234.565")) == "-1.234,57\u00a0€"
    with translation.override("en"):
        assert formats.euro(Decimal("1234.5")) == "1,234.50\u00a0€"


@pytest.mark.parametrize("text", ["3/2025", "03-2025", "2025-03"])
def test_months_as_typed(text):
    assert MonthField().clean(text) == date(2025, 3, 1)
