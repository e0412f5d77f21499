from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from registers.files.store import Upload
from registers.invoices.allocation.allocator import allocate
from registers.invoices.allocation.models import Bucket
from registers.invoices.allocation.splitting import span, split
from registers.invoices.allocation.standing import LINE_BY_LINE
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.rulebook import Point, Rulebook
from registers.invoices.storing.batches import invoice_of
from registers.invoices.storing.decisions import decide
from registers.invoices.storing.jobs import found_in
from registers.refusals import Refused
from tests.support.invoices import (
    AUTHOR,
    charge,
    line_rule,
    load,
    point_rule,
    rejection,
    set_rules,
    signed,
    totals,
    usual_rules,
    xml,
)
from tests.support.register import OTHER_VAT, VAT

FIRST, SECOND = f"IT{VAT}_A0001.xml", f"IT{VAT}_A0002.xml"


@pytest.fixture
def mapped(operator):
    usual_rules()


def test_the_key_is_seller_year_number_and_credit_note_or_not(mapped):
    documents = [xml(), xml(day=date(2027, 1, 5)), xml(charge("20.00"), type_="TD04"), xml(seller=OTHER_VAT)]
    assert load(*documents).counts == {"new": 4}
    assert load(*documents, ("copia.xml.p7m", signed(xml()))).counts == {"duplicate": 5}
    assert totals() == {"allocated": "220.00", "other_seller": "120.00"}


def test_a_member_of_a_vat_group_is_known_by_its_tax_code(mapped):
    load(
        xml(seller=OTHER_VAT).replace(
            b"</IdFiscaleIVA>", f"</IdFiscaleIVA><CodiceFiscale>{VAT}</CodiceFiscale>".encode()
        )
    )
    assert totals() == {"allocated": "120.00"}


def test_other_content_under_one_key_waits_once_until_someone_chooses(mapped):
    load(xml())
    assert load(xml(charge("100.00"))).counts == {"conflict": 1}
    assert totals() == {"conflict": "120.00"}
    with pytest.raises(Refused, match="motivo"):
        decide(Invoice.objects.get(copy=2), True, author=AUTHOR, reason=" ")
    decide(Invoice.objects.get(copy=2), True, author=AUTHOR, reason="È quella trasmessa")
    assert totals() == {"allocated": "100.00", "decision": "120.00"}
    decide(Invoice.objects.get(copy=1), True, author=AUTHOR, reason="No, è l’altra")
    assert totals() == {"allocated": "120.00", "decision": "100.00"}


def test_types_that_are_not_revenue_are_listed_and_doubtful_ones_wait(mapped):
    types = [*(f"TD{code}" for code in (*range(16, 24), 28, 29)), "TD26", "TD27", "TD99", "TD24"]
    load(*(xml(charge("1.00"), number=type_, type_=type_) for type_ in types), xml().replace(b">EUR<", b">CHF<"))
    assert totals() == {"not_revenue": "10.00", "review": "3.00", "allocated": "1.00", "currency": "120.00"}
    decide(Invoice.objects.get(number="TD27"), True, author=AUTHOR, reason="Calore ceduto")
    assert (totals()["review"], totals()["allocated"]) == ("2.00", "2.00")
    with pytest.raises(Refused, match="in ogni caso"):
        decide(Invoice.objects.get(number="TD17"), True, author=AUTHOR, reason="Prova")


def test_a_rejected_invoice_counts_only_once_it_is_sent_again(mapped):
    load((FIRST, xml()), ("copia.xml", xml()))
    load(rejection(f"{FIRST}.p7m"))
    assert totals() == {"rejected": "120.00"}
    load((SECOND, xml()))
    assert totals() == {"allocated": "120.00"}
    load(rejection(SECOND, "NotificaScarto"), (f"IT{VAT}_A0003.xml", xml(charge("99.00"))))
    assert totals() == {"allocated": "99.00", "rejected": "120.00"}


_days = st.dates(date(2024, 1, 1), date(2026, 12, 31))
_periods = st.tuples(_days, _days).map(lambda days: tuple(sorted(days)))
_figures = st.decimals(-(10**7), 10**7, places=2)
_profiles = st.none() | st.tuples(*[st.fractions(0, 100, max_denominator=100)] * 12)
_charges = st.builds(
    charge,
    st.decimals(-(10**6), 10**6, places=4).map("{:f}".format),
    st.decimals(0, 10**6, places=3).map("{:f}".format),
    st.sampled_from(["Energia termica", "Quota fissa", "Bollo", "Ignota"]),
    st.sampled_from(["kWh", "MWh", "scatti"]),
    st.none() | _periods,
    st.sampled_from(["TLR-1", "ALTRA", ""]),
)


@given(_figures, _periods, _profiles)
def test_a_split_adds_up_stays_proportional_and_mirrors_for_a_reversal(figure, period, profile):
    weights = span(*period, profile).weights
    parts = split(figure, weights, 2)
    assert sum(parts) == figure
    assert all(
        abs(part - figure * weight / sum(weights)) < Decimal("0.01")
        for part, weight in zip(parts, weights, strict=True)
    )
    assert split(-figure, weights, 2) == [-part for part in parts]


@given(st.lists(_charges, min_size=1, max_size=6), st.sampled_from(["TD01", "TD04"]), _profiles)
def test_allocation_never_gains_or_loses_a_cent_or_a_kwh(charges, type_, profile):
    rules = [
        line_rule(spread="profile", undated="previous_month"),
        line_rule("fissa", "fixed"),
        line_rule("bollo", "stamp_duty"),
    ]
    rulebook = Rulebook([Point(1, "TLR-*", "any", "", None, None, "R1", "DOM", "")], rules, {}, profile)
    (found,) = found_in(Upload("a.xml", xml(*charges, type_=type_)).open(), "a.xml")
    invoice = invoice_of(VAT, "", found, found.reading.documents[0])
    parts = [part for share in allocate(invoice, LINE_BY_LINE, rulebook).values() for part in share]

    taxable = Decimal(invoice.document.taxable)
    sign = -1 if type_ == "TD04" and taxable >= 0 else 1
    assert sum(part.amount_eur for part in parts) == sign * taxable
    factors = {"kWh": 1, "MWh": 1000}
    energy = [c for c in charges if (c.description, c.point) == ("Energia termica", "TLR-1") and c.unit in factors]
    kwh = sum(c.quantity * factors[c.unit] * (-1 if c.amount < 0 else 1) for c in energy)
    assert sum(part.heat_kwh or 0 for part in parts) == sign * kwh


_AWKWARD = [
    (FIRST, xml()),
    (SECOND, xml()),
    ("copia.xml", xml()),
    ("scarto.xml", rejection(FIRST)),
    ("altro-scarto.xml", rejection("due.xml")),
    ("rivale.xml", xml(charge("120.00", "999"))),
    ("due.xml", xml(charge("70.01", period=(date(2025, 12, 3), date(2026, 2, 9))), number="2")),
    ("due-corretta.xml", xml(charge("71.00", period=(date(2025, 12, 3), date(2026, 2, 9))), number="2")),
    ("nota.xml", xml(charge("10.00", period=None), number="2", type_="TD04", corrects=("2", date(2026, 2, 10)))),
    ("ignota.xml", xml(charge(text="Ignota"), number="3")),
]


def buckets_after(deliveries, rules_at):
    with transaction.atomic():
        for position, files in enumerate([*deliveries, []]):
            if position == min(rules_at, len(deliveries)):
                set_rules(line_rule(undated="elsewhere"), point_rule())
            if files:
                load(*files)
        fields = ("month", "outcome", "reason", "network", "amount_eur", "heat_kwh", "lines", "shares")
        found = sorted(Bucket.objects.values_list(*fields))
        transaction.set_rollback(True)
    return found


def test_the_order_of_imports_and_rules_does_not_matter(operator):
    expected = buckets_after([_AWKWARD], 0)
    assert {row[2] for row in expected} >= {"conflict", "rejected", "no_line_rule", ""}

    @settings(max_examples=12)
    @given(st.permutations(_AWKWARD), st.integers(1, 5), st.integers(5, 9), st.integers(0, 3))
    def check(files, first_cut, second_cut, rules_at):
        overlapping = [files[:first_cut], files[first_cut - 1 : second_cut], files[second_cut:]]
        assert buckets_after(overlapping, rules_at) == expected

    check()
