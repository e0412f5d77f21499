"""A year's report, against the same year worked out again."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, gettext_noop, or_none, rounded
from reporting.verification.checker.contracts import Contracts


class Register(Contracts):
    """The facts in force, and the method over them."""

    def check_report(self, report: Row) -> Iterator[Fault]:
        """Art. 4.1: every cell, every network and the totals."""
        year = report["year"]
        worked: dict[str, Fraction | None] = {}
        sums: dict[str, Fraction] = defaultdict(Fraction)
        for row in self.counted("registers.volume", year):
            cell, heat = (row["network"], row["category"], row["month"]), Fraction(row["heat_mwh"])
            cost = or_none(self.avoided_cost, *cell)
            cap, revenue = None if cost is None else rounded(cost * heat, 2), Fraction(row["revenue_eur"])
            figures = {"CE": cost, "Q": heat, "cap": cap, "R": revenue}
            worked |= {f"{name} {' '.join(cell)[:-3]}": value for name, value in figures.items()}
            for name, amount in (("R", revenue), ("VR", cap or Fraction(0))):
                sums[name] += amount
                sums[f"{name} {cell[0]}"] += amount
            sums["heat_mwh"] += heat
        worked["VS"] = or_none(self.safeguard_cap, year)
        stated = {name: report[name] for name in ("R", "VR", "VS", "heat_mwh")}
        stated |= {f"{name} {item['network']}": item[name] for item in report["networks"] for name in ("R", "VR")}
        for item in report["cells"]:
            stated |= {
                f"{name} {item['network']} {item['category']} {item['month']}": item[name]
                for name in ("CE", "Q", "cap", "R")
            }
        for name in {**stated, **worked}:
            value, text = worked[name] if name in worked else sums[name], stated.get(name)
            if (text and Fraction(text)) != (value if value is None else rounded(value, 18)):
                sentence = gettext_noop(
                    "Anno %(year)s, %(figure)s: il prospetto dice %(stated)s, il ricalcolo %(worked)s."
                )
                shown = "–" if value is None else Decimal(value.numerator) / value.denominator
                yield sentence, {"year": year, "figure": name, "stated": text or "–", "worked": shown}
        if self.row("tariffs.safeguardchoice", year).get("chosen", False) != (report["regime"] == "safeguard"):
            yield gettext_noop("Anno %(year)s: il prospetto non segue la scelta sulla salvaguardia."), {"year": year}
