"""Advances, reversals, credit notes and repricing: the heat comes out right, or a line waits."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.db.models import Sum

from registers.invoices.allocation.models import Bucket, Flag, Supply
from registers.invoices.allocation.periods import whole_month
from registers.invoices.issued.models import Invoice, LineDecision
from tests.support.invoices import allocated, charge, line_rule, load, point_rule, set_rules, totals, xml
from tests.support.register import VAT, put

JAN, FEB, MAR = (whole_month(date(2026, month, 1)) for month in (1, 2, 3))
WINTER = (JAN[0], FEB[1])


@pytest.fixture
def mapped(operator):
    rules = [line_rule(undated="elsewhere"), line_rule("quota fissa", "fixed", undated="elsewhere")]
    set_rules(*rules, line_rule("bollo", "stamp_duty"), point_rule())


def bill(number, *charges, links=(), type_="TD01", day=None):
    """Issued in the order of their numbers."""
    content = xml(*charges, number=str(number), day=day or date(2026, 4, 1) + timedelta(number), type_=type_)
    named = "".join(f"<DatiFattureCollegate><IdDocumento>{link}</IdDocumento></DatiFattureCollegate>" for link in links)
    return content.replace(b"</DatiGenerali>", f"{named}</DatiGenerali>".encode())


def heat(amount, kwh, period=JAN, **more):
    return charge(str(amount), str(kwh), period=period, **more)


def lump(amount, period=None, text="Storno energia termica", **more):
    return charge(str(amount), None, text, "", period, **more)


def credit(number, *charges, links=()):
    return bill(number, *charges, links=links, type_="TD04")


def with_data(content, label, value):
    data = f"<AltriDatiGestionali><TipoDato>{label}</TipoDato><RiferimentoTesto>{value}</RiferimentoTesto>"
    return content.replace(b"</DettaglioLinee>", f"{data}</AltriDatiGestionali></DettaglioLinee>".encode())


def months():
    found = {key[5:7]: (float(euros), float(kwh)) for key, (euros, kwh) in allocated().items()}
    return {month: figures for month, figures in found.items() if any(figures)}


def waiting():
    return set(Bucket.objects.filter(outcome="waiting").values_list("reason", flat=True))


def flags():
    return sorted((flag.kind, float(flag.heat_kwh)) for flag in Flag.objects.all())


FIRST, FIXED = bill(1, heat(100, 1000)), charge("10", "1", "Quota fissa", "mese")
ADVANCES = [bill(1, heat(100, 1000)), bill(2, heat(100, 800, FEB))]
TRUE_UP = (heat(120, 1200), heat(90, 900, FEB))
SETTLED = {"01": (120, 1200), "02": (90, 900)}
READ = {
    "amount, no link": ([FIRST, bill(2, heat(120, 1200), lump(-100, JAN))], {"01": (120, 1200)}),
    "one piece": (
        [FIRST, bill(2, heat(120, 1200), charge("-100", "1", unit="NR"), links=[1])],
        {"01": (120, 1200)},
    ),
    "one kWh": ([FIRST, bill(2, heat(120, 1200), heat(-100, 1), links=[1])], {"01": (120, 1200)}),
    "credit under its own month": ([FIRST, credit(2, heat(100, 1000, MAR), links=[1])], {}),
    "a third more, in a later bill": ([FIRST, bill(2, heat(33, 1000))], {"01": (133, 1000)}),
    "a heading that speaks of energy": ([bill(1, heat(0, 1, unit="NR"), heat(9, 90, point=""))], {"01": (9, 90)}),
    "advances in one line": ([*ADVANCES, bill(3, *TRUE_UP, lump(-200), links=[1, 2])], SETTLED),
    "equal advances": ([*ADVANCES, bill(3, *TRUE_UP, lump(-100), lump(-100), links=[1, 2])], SETTLED),
    "equal advances, no links": ([*ADVANCES, bill(3, *TRUE_UP, lump(-100), lump(-100))], SETTLED),
    "kWh over the whole period": ([*ADVANCES, bill(3, *TRUE_UP, heat(-200, 1800, WINTER))], SETTLED),
    "link in the sentence": (
        [*ADVANCES, credit(3, lump(100, text="Storno energia termica, fattura n. 002"))],
        {"01": (100, 1000)},
    ),
    "advance with no kWh": (
        [bill(1, lump(100, JAN, "Acconto energia termica")), bill(2, heat(120, 1200), lump(-100), links=[1])],
        {"01": (120, 1200)},
    ),
    "credit with no supply point": ([FIRST, credit(2, lump(100, point=""), links=[1])], {}),
    "credit with the fixed charge": ([bill(1, heat(100, 1000), FIXED), credit(2, lump(110), links=[1])], {}),
    "credit of one month": (
        [bill(1, *TRUE_UP), credit(2, lump(90), links=[1])],
        {"01": (120, 1200)},
    ),
    "credit of some kWh": ([FIRST, credit(2, heat(20, 200, None), links=[1])], {"01": (80, 800)}),
    "credit of a settlement": (
        [FIRST, bill(2, heat(120, 1200), lump(-100), links=[1]), credit(3, lump(20), links=[2])],
        {"01": (100, 1000)},
    ),
    "its mirror, then a new one": (
        [
            FIRST,
            bill(2, heat(150, 1500), lump(-100), links=[1]),
            credit(3, lump(150), lump(-100), links=[2]),
            bill(4, heat(120, 1200), lump(-100), links=[1]),
        ],
        {"01": (120, 1200)},
    ),
    "lower price": ([FIRST, credit(2, heat(5, 1000), links=[1])], {"01": (95, 1000)}),
    "higher price, no link": (
        [FIRST, bill(2, heat(90, 900, FEB), heat(5, 1000))],
        {"01": (105, 1000), "02": (90, 900)},
    ),
    "repricing, credited": (
        [FIRST, bill(2, heat(5, 1000, None), links=[1], type_="TD05"), credit(3, heat(5, 1000), links=[2])],
        {"01": (100, 1000)},
    ),
    "reversed and billed anew": ([FIRST, bill(2, heat(-100, 1000), heat(105, 1000), links=[1])], {"01": (105, 1000)}),
    "MWh beside the line": ([with_data(bill(1, lump(100, JAN)), "CONSUMO", "1,5 MWh")], {"01": (100, 1500)}),
    "kWh on a line of no amount": ([bill(1, heat(0, 1000), lump(100, JAN))], {"01": (100, 1000)}),
    "tiers under their total": ([bill(1, heat(0, 1000), heat(60, 600), heat(30, 400))], {"01": (90, 1000)}),
    "period on the heading": (
        [
            bill(
                1,
                lump(0, JAN, "Utenza"),
                heat(100, 1000, None, point=""),
                lump(0, FEB, "Utenza", point="TLR-2"),
                heat(9, 90, None, point=""),
            )
        ],
        {"01": (100, 1000), "02": (9, 90)},
    ),
}
WAITS = {
    "part of an amount": ([FIRST, credit(2, lump(30), links=[1])], "unsettled"),
    "which of two advances": ([*ADVANCES, credit(3, lump(100))], "unsettled"),
    "the advance is not stored": ([ADVANCES[1], bill(3, *TRUE_UP, heat(-100, 1000, None), links=[1])], "unsettled"),
    "taken back twice": ([FIRST, credit(2, lump(100), links=[1]), credit(3, lump(100), links=[1])], "unsettled"),
    "some kWh repriced": ([FIRST, bill(2, heat(2, 400), links=[1], type_="TD05")], "unsettled"),
    "all kWh, most of the price": ([FIRST, credit(2, heat(60, 1000), links=[1])], "unsettled"),
    "one kWh for a hundred euros": ([bill(1, heat(100, 1))], "no_quantity"),
    "no kWh anywhere": ([bill(1, lump(100, JAN))], "no_quantity"),
    "1.250 reads two ways": ([with_data(bill(1, lump(100, JAN)), "MWH", "1.250")], "no_quantity"),
    "a meter reading": ([bill(1, heat(0, 45000), heat(100, 1000))], "free_heat"),
    "an unknown heading": (
        [
            bill(
                1,
                lump(0, JAN, "Utenza"),
                heat(1, 10, point=""),
                lump(0, JAN, "Utenza", point="X"),
                heat(9, 90, point=""),
            )
        ],
        "no_point",
    ),
}


def in_both_orders(files):
    for deliveries in ([files], [[file] for file in reversed(files)])[: len(files)]:
        with transaction.atomic():
            for delivery in deliveries:
                load(*delivery)
            yield
            transaction.set_rollback(True)


def test_heat_is_taken_back_in_its_own_months(mapped, subtests):
    for name, (files, expected) in READ.items():
        for _ in in_both_orders(files):
            with subtests.test(name):
                assert (months(), waiting(), flags()) == (expected, set(), [])


def test_what_the_documents_do_not_establish_waits(mapped, subtests):
    for name, (files, reason) in WAITS.items():
        for _ in in_both_orders(files):
            with subtests.test(name):
                assert waiting() == {reason}


def test_a_total_reversal_covers_the_stamp_duty_too(mapped):
    load(bill(1, heat(100, 1000), charge("2", None, "Bollo", "")), credit(2, lump(102), links=[1]))
    assert (months(), totals()["stamp_duty"]) == ({"01": (-2, 0)}, "2.00")


def test_a_decision_or_a_rule_settles_a_waiting_line(mapped):
    load(FIRST, credit(2, lump(30), links=[1]))
    decision = LineDecision(operator_id=VAT, invoice=Invoice.objects.get(number="2"), position=0, heat_kwh=Decimal(300))
    put(decision, reason="Lettura corretta")
    assert (months(), waiting()) == ({"01": (70, 700)}, set())
    put(LineDecision.objects.get().withdrawal(), reason="Era uno sconto")
    assert waiting() == {"unsettled"}
    set_rules(line_rule("storno energia termica", "component", undated="elsewhere"))
    assert (months(), waiting()) == ({"01": (70, 1000)}, set())


def test_a_reversal_follows_its_invoice_to_another_category(mapped):
    load(FIRST, credit(2, lump(100, point=""), links=[1]))
    set_rules(point_rule("TLR-4711", "TER"))
    assert allocated() == {"2026-01 TER": ("0.00", "0")}


def test_heat_invoiced_twice_is_flagged_whatever_the_rules_say(mapped):
    set_rules(line_rule("storno energia termica", "component", undated="elsewhere"))
    load(FIRST, credit(2, lump(100), links=[1]), bill(3, heat(90, 900)))
    assert flags() == [("twice", 900)]
    set_rules(line_rule("storno energia termica", undated="elsewhere"))
    assert flags() == []
    load(bill(4, heat(50, 500, FEB), heat(25, 500, FEB, text="Energia termica, trasporto")))
    assert flags() == [("twice", 500)]


def test_readings_that_share_a_day_and_summer_s_fixed_charges_are_ordinary(mapped):
    july = whole_month(date(2026, 7, 1))
    halves = [(JAN[0], date(2026, 1, 15)), (date(2026, 1, 15), JAN[1])]
    load(*(bill(at, heat(50, 500, days)) for at, days in enumerate(halves)))
    load(bill(3, heat("1.20", 12, july), charge("900", "1", "Quota fissa", "mese", july)))
    assert flags() == []


def test_euros_and_kwh_that_do_not_fit_are_flagged(mapped):
    load(bill(1, heat(100, 1000, unit="MWh")), bill(2, heat(1200, 12, FEB)))
    assert flags() == [("misfit", 12), ("misfit", 1_000_000)]


class Billing:
    """Bills a known consumption the roundabout ways that billing systems do."""

    def __init__(self, seed):
        self.draw, self.files, self.truth = random.Random(seed), [], Counter()
        for point in ("TLR-1", "TLR-2"):
            for periods in self.draw.choice([[[JAN, FEB, MAR]], [[JAN], [FEB, MAR]], [[JAN], [FEB], [MAR]]]):
                self.season(point, periods)

    def issue(self, lines, links=(), type_="TD01"):
        linked = links if self.draw.random() < 0.8 else ()
        self.files.append(bill(len(self.files) + 1, *lines, links=linked, type_=type_))
        return len(self.files)

    def energy(self, point, period, kwh=None):
        kwh = kwh or self.draw.choice([1000, self.draw.randrange(100, 3000, 10)])
        return heat(Decimal(kwh) / 10, kwh, period, point=point)

    def undo(self, lines, sign):
        """With or without kWh and period, line by line or as one."""
        if self.draw.random() < 0.3:
            total = sum(line.amount for line in lines)
            return [lump(sign * total, point=lines[0].point)]
        quantity, dated = self.draw.random() < 0.5, self.draw.random() < 0.5
        changes = ({} if quantity else {"quantity": None, "unit": ""}) | ({} if dated else {"period": None})
        return [line._replace(amount=sign * line.amount, **changes) for line in lines]

    def season(self, point, periods):
        advances = [self.energy(point, period) for period in periods if self.draw.random() < 0.6]
        numbers = [self.issue([line], type_=self.draw.choice(["TD01", "TD02"])) for line in advances]
        if self.draw.random() < 0.4:
            wrong = [self.energy(point, period) for period in periods]
            self.issue(self.undo(wrong, 1), [self.issue(wrong)], "TD04")
        real = [self.energy(point, period) for period in periods]
        self.truth.update({(point, line.period[0]): line.quantity for line in real})
        settlement = self.issue([*real, *(self.undo(advances, -1) if advances else ())], numbers)
        if self.draw.random() < 0.4:
            line = self.draw.choice(real)
            self.issue([line._replace(amount=line.quantity / 100)], [settlement], self.draw.choice(["TD04", "TD05"]))


def test_known_consumption_comes_back_in_any_order_or_a_line_waits(mapped):
    read, seeds = 0, range(12)
    for seed in seeds:
        billing, results = Billing(seed), []
        shuffled = billing.draw.sample(billing.files, len(billing.files))
        for deliveries in ([billing.files], [shuffled[at::3] for at in range(3)]):
            with transaction.atomic():
                for files in filter(None, deliveries):
                    load(*files)
                found = Supply.objects.values_list("point", "month").annotate(Sum("heat_kwh"))
                results.append(({(point, month): kwh for point, month, kwh in found if kwh}, waiting(), allocated()))
                transaction.set_rollback(True)
        assert results[0] == results[1], seed
        kwh, waits, _sums = results[0]
        assert waits or kwh == billing.truth, seed
        read += not waits
    assert read > 0.7 * len(seeds)
