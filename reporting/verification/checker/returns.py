"""The figures of a return: as its JSON file states them, and as the register gives them."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from reporting.verification.checker.basics import Row, dated, or_none, rounded
from reporting.verification.checker.findings import Quantity, euros
from reporting.verification.checker.reports import Register

Figures = dict[str, Fraction | str | None]  # by name, such as "R", "VR R01" or "heat_mwh R01 2024-01"
TOTALS = ("R", "VR", "VS", "heat_mwh", "deductions", "net_cap", "net_excess")
OF_A_PLACE = ("R", "VR", "heat_mwh", "gamma")
TERM_OF_GAS = {"eg", "D_CO2", "ag_max", "ag_min"}


def stated_figures(content: Row) -> Figures:
    texts = {name: content[name] for name in TOTALS}
    for item in (*content["networks"], *content["months"]):
        place = f"{item['network']} {item.get('month', '')}".strip()
        texts |= {f"{name} {place}": item[name] for name in OF_A_PLACE if name in item}
    figures: Figures = {name: None if text is None else Fraction(text) for name, text in texts.items()}
    return figures | {"regime": content["regime"], "in_scope": str(content["in_scope"]).lower()}


def worked_figures(register: Register, year: int) -> Figures:
    safeguard = register.row("tariffs.safeguardchoice", year).get("chosen")
    sums: dict[str, Fraction] = defaultdict(Fraction)
    figures: Figures = {"regime": "safeguard" if safeguard else "avoided_cost", "in_scope": in_scope(register, year)}
    for row in register.counted("registers.volume", year):
        network, month, heat = row["network"], row["month"], Fraction(row["heat_mwh"])
        cost = None if safeguard else or_none(register.avoided_cost, network, row["category"], month)
        for place in ("", f" {network}", f" {network} {month[:7]}"):
            sums[f"R{place}"] += Fraction(row["revenue_eur"])
            sums[f"heat_mwh{place}"] += heat
            if cost is None:
                figures[f"VR{place}"] = None
            else:
                sums[f"VR{place}"] += rounded(cost * heat, 2)
        figures[f"gamma {network}"] = register.cached(or_none, shown_gamma, register, network, year)
    figures = {**sums, **figures, "VS": or_none(register.safeguard_cap, year) if safeguard else None}
    taken = (Fraction(row["amount_eur"]) for row in register.rows("reporting.deduction") if row["year"] == year)
    figures["deductions"] = deductions = sum(taken, Fraction(0))
    if (cap := cap_in(figures)) is not None:
        figures |= {"net_cap": cap - deductions, "net_excess": max(sums["R"] - cap + deductions, Fraction(0))}
    return figures


def shown_gamma(register: Register, network: str, year: int) -> Fraction:
    return rounded(register.mix(network, year)[0], 6)


def in_scope(register: Register, year: int) -> str:
    """Art. 2.2."""
    profiles = register.rows("registers.operatorprofile")
    profile = dated(profiles, f"{year}-12-01") or min(profiles, key=lambda row: row["valid_from"])
    return str(Fraction(profile["power_mw"]) > register.rules(year)["P_min"]).lower()


def cap_in(figures: Figures) -> Fraction | None:
    cap = figures.get("VS" if figures["regime"] == "safeguard" else "VR")
    return cap if isinstance(cap, Fraction) else None


def excluded_revenue(register: Register, year: int) -> dict[str, Fraction]:
    sums: dict[str, Fraction] = defaultdict(Fraction)
    for row in register.rows("registers.volume"):
        if row["month"][:4] == str(year) and register.network(row["network"], row["month"]).get("excluded"):
            sums[row["network"]] += Fraction(row["revenue_eur"])
    return sums


def differing(one: Figures, other: Figures) -> Iterator[Row]:
    """Totals come first. Out of the method's scope a return need not state an excess."""
    for name in {**one, **other}:
        sides = one.get(name), other.get(name)
        if sides[0] != sides[1] and not (name == "net_excess" and one["in_scope"] == "false" and not sides[0]):
            first, second = (shown_figure(name, side) for side in sides)
            change = sides[1] - sides[0] if isinstance(sides[0], Fraction) and isinstance(sides[1], Fraction) else None
            yield {"figure": name, "one": first, "other": second, "change": shown_figure(name, change)}


def shown_figure(name: str, value: Fraction | str | None) -> object:
    if not isinstance(value, Fraction):
        return value or "–"
    in_euros = not name.startswith(("heat", "gamma"))
    return euros(value) if in_euros else Quantity(Decimal(value.numerator) / value.denominator)


def with_shipped(register: Register, shipped: list[Row], year: int) -> Register:
    """The same register, with the release's rules, territories and market values wherever it has some."""
    other = Register()
    other.covering = register.covering
    other.latest.update({table: dict(rows) for table, rows in register.latest.items()})
    for place, row in enumerate(shipped):
        rows = other.latest[row["table"]]
        if row["table"] == "tariffs.marketvalue":
            rows[row["series"], place] = row  # the last wins
        elif row["table"] == "registers.territory":
            rows[row["name"],] = row
        elif row["year"] == year:
            own = {name: item for name, item in rows[year,]["constants"].items() if name not in TERM_OF_GAS}
            rows[year,] = {**row, "constants": own | row["constants"]}
            other.latest["tariffs.ruleformula"].pop((year, "metanizzata"), None)
            if row["constants"].keys() & {"PCI_p", "PCI_o"}:
                other.latest["tariffs.ruleformula"].pop((year, "non metanizzata"), None)
    return other
