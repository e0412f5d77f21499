"""The quick ways through a large write give what the plain ones give."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from registers.ledger import canonical
from registers.ledger.models import BOOKKEEPING, fact_models
from registers.ledger.validating import Sieve
from registers.volumes.models import Volume

ODD = st.sampled_from([None, "", False, True, 0, 1, 1.5, "1", "R1", date(2025, 1, 1), date(2025, 1, 2), [1], {"a": ""}])
VALUES = ODD | st.text(max_size=120) | st.integers() | st.decimals(allow_nan=False, allow_infinity=False) | st.dates()


@given(st.lists(st.fixed_dictionaries(dict.fromkeys(("b", "a_id", "è", "a"), VALUES)), min_size=1, max_size=4))
def test_a_row_is_hashed_as_the_same_bytes(rows):
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    assert canonical.encode_columns(columns) == list(map(canonical.encode, rows))


@given(st.lists(st.decimals(allow_nan=False, allow_infinity=False) | st.decimals(-9, 900, places=2), min_size=1))
def test_a_column_of_figures_is_hashed_as_the_same_bytes(figures):
    assert canonical.encode_columns({"a": figures}) == [canonical.encode({"a": figure}) for figure in figures]


@given(st.lists(st.tuples(st.sampled_from(Volume.columns()), VALUES | st.decimals()), max_size=6))
def test_the_sieve_passes_only_what_needs_no_cleaning(changes):
    sieve = Sieve(Volume)
    good = {
        "network": "R1",
        "category": "C",
        "month": date(2025, 1, 1),
        "heat_mwh": Decimal(1),
        "revenue_eur": Decimal(2),
    }
    assert sieve.passes(Volume(**good))
    for name, value in changes:
        fact = Volume(**{**good, name: value})
        with suppress(TypeError):
            assert Sieve(Volume).passes_all([Volume(**good), fact]) <= sieve.passes(fact)
        try:
            fact.clean_fields(exclude=BOOKKEEPING)
        except (ValidationError, TypeError):
            assert not passes(sieve, Volume(**{**good, name: value}))
        else:
            assert getattr(fact, name) is value or not sieve.passes(Volume(**{**good, name: value}))


def passes(sieve, fact):
    try:
        return sieve.passes(fact)
    except TypeError:  # as `clean_fields` does, for a number in place of a date
        return False


def test_a_proposed_row_is_a_new_row():
    for model in fact_models().values():
        one, other = model.proposed("12345670017", {}), model(operator_id="12345670017")
        assert vars(one).keys() == vars(other).keys()
        assert (one.operator_id, one.withdrawn, one.pk) == ("12345670017", False, None)
        assert one._state is not model.proposed(None, {})._state
    assert Volume.proposed(None, {"network": "R1"}).values() == Volume(network="R1").values()
