"""The formula language, from text to value."""

from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from registers.months import add_months
from reporting.verification.checker import formulas as checker
from tariffs.method.ambiguity import ambiguities
from tariffs.method.arithmetic import EXACT
from tariffs.method.evaluation import compiled
from tariffs.method.formula import MAX_CHARACTERS, MAX_LEVELS, FormulaError, Language, parse
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps
from tests.support.contracts import JANUARY_2024, pricing, term

MAY = date(2024, 5, 1)


def value_of(formula, **series):
    return pricing(term("x", formula), **series).evaluate("x", MAY).value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * 3", "7"),
        ("(1 + 2) * 3", "9"),
        ("10 - 4 - 3", "3"),
        ("24 / 4 / 2", "3"),
        ("0,1 + 0.2", "0.3"),
        (",5 + .25", "0.75"),
        ("2 * -3 - -1", "-5"),
        ("6 × 2 − 8 ÷ 4", "10"),
        ("min(3; 1,5; 2) + MAX(1; 4)", "5.5"),
        ("arrotonda(2,345; 2)", "2.35"),
        ("arrotonda(-2,345; 2)", "-2.35"),
        ("arrotonda(1 / 3 * 1,5; 0)", "1"),
        ("arrotonda(1250; -2)", "1300"),
        ("Tm - tm", "90"),
        ("=Tm * 75%", "69"),
        ("200 * 2,5 %", "5"),
        ("SE(Tm >= 92; 1; 2) + se(Tm <> 92; 10; 20)", "21"),
        ("(tm < 2) + 2 * (tm ≤ 2) + 4 * (tm = 1 + 1) + 8 * (tm > 2)", "6"),
        ("se(tm = 2; 5; 1 / 0 + unknown)", "5"),
        ("η\n*\t2", "1.66"),
    ],
)
def test_values(formula, expected):
    assert value_of(formula, Tm="92", tm="2", η="0.83") == Decimal(expected)
    names = {"Tm": Fraction(92), "tm": Fraction(2), "η": Fraction("0.83")}
    assert checker.evaluate(checker.parse(formula), "", 1, lambda name, _month: names[name]) == Fraction(expected)
    with localcontext(EXACT):
        assert compiled(parse(formula))({"Tm": Decimal(92), "tm": Decimal(2), "η": Decimal("0.83")}) == Decimal(
            expected
        )


def test_a_caller_can_supply_a_function_and_do_without_prec():
    language = Language(supplied=(("quota", 1),))
    share = compiled(parse("2 * Quota(50%)", language), {"quota": lambda values, part: values["calore"] * part})
    assert share({"calore": Decimal(7)}) == 7
    with pytest.raises(FormulaError, match="«prec» non esiste qui: ci sono min, max, arrotonda, se, quota"):
        parse("prec(x)", language)


@pytest.mark.parametrize(
    ("formula", "doubted"),
    [
        ("1.200*0,1", [("1.200", True)]),
        ("1,200*0.1", [("1,200", True)]),
        ("1.234 + 0.5 + 0,5", [("1.234", True)]),
        ("max(x; 15.000)", [("15.000", True)]),
        ("1.035 * K", [("1.035", False)]),
        ("0,1 + 0.2", [("0.2", False)]),
        ("1.200 * 0.1303", []),
        ("1,035 * K + 1200", []),
        ("0.052 * K1", []),
    ],
)
def test_a_number_that_may_be_thousands_is_doubted(formula, doubted):
    assert [(found.text, found.is_grave) for found in ambiguities(formula)] == doubted


@pytest.mark.parametrize(
    ("formula", "position", "cause"),
    [
        ("", 1, "finisce dove serve"),
        ("1 +", 4, "finisce dove serve"),
        ("2 * (1 + 3", 5, "non viene chiusa"),
        ("min(1; 2", 4, "non viene chiusa"),
        ("1 + 2)", 6, "«)» non è atteso"),
        ("2 ** 3", 4, "«*» non è atteso"),
        ("2 K", 3, "«K» non è atteso"),
        ("x%", 2, "«%» non è atteso"),
        ("1 < x < 3", 7, "Un confronto alla volta"),
        ("se(x > 1; 2)", 1, "attesi 3, trovati 2"),
        ("1e5", 2, "«e5» non è atteso"),
        ("a + 1.234,56", 5, "«1.234,56» non è un numero"),
        ("min(a, b)", 6, "si separano con «;»"),
        ("min(a,5)", 6, "si separano con «;»"),
        ("min(1,2)", 1, "attesi 2, trovati 1"),
        ("1 + prec(a; b)", 5, "attesi 1, trovati 2"),
        ("3 * somma(1; 2)", 5, "«somma» non esiste"),
        ("open('x')", 1, "«open» non esiste"),
    ],
)
def test_an_error_has_its_position_and_cause(formula, position, cause):
    with pytest.raises(FormulaError) as error:
        parse(formula)
    assert error.value.position == position
    assert cause in str(error.value.message)


def test_the_longest_formula_is_priced_and_one_character_more_is_refused():
    longest = "1+" * 999 + "10"
    assert len(longest) == MAX_CHARACTERS
    assert value_of(longest) == 1009
    with pytest.raises(FormulaError, match="2000 caratteri"):
        parse(longest + "0")


@pytest.mark.parametrize(("opening", "closing"), [("(", ")"), ("+", ""), ("max(0;", ")"), ("prec(", ")")])
def test_fifty_levels_are_priced_and_one_more_is_refused(opening, closing):
    assert value_of(opening * MAX_LEVELS + "7" + closing * MAX_LEVELS) == 7
    with pytest.raises(FormulaError, match="50 livelli") as error:
        parse(opening * (MAX_LEVELS + 1) + "7" + closing * (MAX_LEVELS + 1))
    assert error.value.position == len(opening) * MAX_LEVELS + 1


@pytest.mark.parametrize(
    ("formula", "gap", "sentence"),
    [
        ("2 * GAZ", Gap("name", "GAZ", "x"), "«GAZ», usato in x, è sconosciuto"),
        ("1 / (FOI - 119)", Gap("division", "x", month=MAY), "x divide per zero in maggio 2024"),
        ("0 / 0", Gap("division", "x", month=MAY), "divide per zero"),
        ("prec(FOI)", Gap("index", "FOI", month=date(2024, 4, 1)), "l’indice FOI per aprile 2024"),
        ("x + 1", Gap("cycle", "x"), "x dipende da sé stessa"),
        ("prec(x) + FOI", Gap("initial", "x"), "valore iniziale della voce x"),
        ("9" * 16, Gap("range", "x", month=MAY), "fuori scala"),
        ("arrotonda(1; 0,5)", Gap("range", "x", month=MAY), "fuori scala"),
        (f"arrotonda({'9' * 900}; 2)", Gap("range", "x", month=MAY), "fuori scala"),
    ],
)
def test_what_stops_a_price_is_named(formula, gap, sentence):
    found = pricing(term("x", formula), FOI={MAY: "119"}).evaluate("x", MAY)
    assert (found.value, found.gaps) == (None, (gap,))
    assert sentence in describe_gaps(found.gaps)[0].text


def test_one_pass_names_everything_that_lacks():
    found = pricing(term("x", "A + y"), term("y", "B * C"), A={}, B={}).evaluate("x", MAY)
    assert [gap.subject for gap in found.gaps] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("frequency", "now", "before"), [("mensile", 17, 16), ("trimestrale", 16, 13), ("annuale", 13, 1)]
)
def test_a_term_is_worked_out_in_the_first_month_of_its_period(frequency, now, before):
    counter = {add_months(date(2023, 1, 1), count): count + 1 for count in range(24)}
    prices = pricing(term("x", "N", frequency=frequency), term("y", "prec(N)", frequency=frequency), N=counter)
    assert (prices.evaluate("x", MAY).value, prices.evaluate("y", MAY).value) == (now, before)


def test_a_later_version_leaves_earlier_months_alone():
    prices = pricing(term("x", "1", frequency="annuale"), term("x", "2", frequency="annuale", valid_from=MAY))
    assert [prices.evaluate("x", add_months(MAY, count)).value for count in (-1, 0, 1)] == [1, 2, 2]


def test_a_chain_can_run_for_a_century():
    start = {"valid_from": date(1990, 2, 1), "initial_value": Decimal(0)}
    prices = pricing(term("a", "prec(b) + 1", **start), term("b", "a + prec(a) - prec(a)", **start))
    assert prices.evaluate("b", date(2100, 1, 1)).value == 110 * 12


def test_a_chain_that_explodes_is_out_of_range():
    squares = term("x", "prec(x) * prec(x)", valid_from=JANUARY_2024, initial_value=Decimal(10))
    assert [gap.kind for gap in pricing(squares).evaluate("x", date(2090, 1, 1)).gaps] == ["range"]


def test_thousands_of_terms_can_read_one_another():
    terms = [term("t0", "0"), *(term(f"t{count + 1}", f"t{count} + 1") for count in range(3000))]
    assert pricing(*terms).evaluate("t3000", MAY).value == 3000


def test_a_cycle_is_a_path_among_the_versions_in_force_together():
    assert pricing(term("a", "b"), term("b", "c + 1"), term("c", "a")).contract.cycle() == ["a", "b", "c", "a"]
    swapped = [term("a", "b"), term("b", "1"), term("a", "2", valid_from=MAY), term("b", "a", valid_from=MAY)]
    assert pricing(*swapped).contract.cycle() == []


_PIECES = [
    *"+-*/();,. 019x<>=%",
    "se(",
    "y",
    "A",
    "B",
    "zz",
    "min(",
    "max(",
    "prec(",
    "arrotonda(",
    "9" * 30,
    "0,00000001",
]
_WELL_FORMED = st.recursive(
    st.sampled_from(["0", "1,5", "9" * 14, "x", "y", "A", "B", "zz"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["{}+{}", "{}*{}", "({})/({})", "-{}-{}", "min({};{})", "arrotonda({};{})", "prec({})*{}"]),
        inner,
        inner,
    ),
    max_leaves=12,
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(_PIECES)).map("".join) | _WELL_FORMED)
def test_any_text_gives_a_value_or_a_clear_error(text):
    try:
        parse(text)
    except FormulaError as error:
        refused = error
    else:
        start = {"valid_from": JANUARY_2024, "initial_value": Decimal(2)}
        found = pricing(term("x", text, **start), term("y", "prec(x)", **start), A="3", B={}).evaluate("x", MAY)
        assert (found.value is None) == bool(found.gaps)
        assert found.value is None or found.value.is_finite()
        assert all(missing.text for missing in describe_gaps(found.gaps))
        return
    assert 1 <= refused.position <= len(text) + 1
    assert str(refused.message).endswith(".")
