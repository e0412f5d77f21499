"""Contract prices and the safeguard cap of Art. 7."""

from calendar import monthrange
from fractions import Fraction

from reporting.verification.checker.avoided_cost import MULTIPLES, AvoidedCost
from reporting.verification.checker.basics import blended, dated, period, rounded
from reporting.verification.checker.formulas import evaluate, parse
from reporting.verification.checker.points import Points


class Contracts(AvoidedCost, Points):
    def named(self, name: str, month: str, place: tuple[str, str, str, int]) -> Fraction:
        """What a name in a contract's formula is worth, with the raw-gas cap of Art. 7.2 and 7.3."""
        contract, code, category, year = place
        if versions := self.cached(self.rows, "tariffs.term", contract, name):
            if not (term := dated(versions, month)) or month < "1990":
                return Fraction(min(versions, key=lambda row: row["valid_from"])["initial_value"])
            length = {"mensile": 1, "trimestrale": 3, "annuale": 12}[term["frequency"]]
            start = max(period(month, length), term.get("valid_from", ""))
            value = evaluate(parse(term["formula"]), start, length, lambda *read: self.cached(self.named, *read, place))
            if abs(value) >= 10**15:
                raise OverflowError
            return value
        if self.cached(self.rows, "tariffs.indexvalue", name):
            row = self.row("tariffs.indexvalue", name, month)
            value, unit = Fraction(row["value"]), row.get("raw_gas") and row["unit"]
        elif name == "CE":
            return self.avoided_cost(code, category, month)
        else:
            # A market value may be read before the cell exists; it is then that of the cell's first month.
            later = (period(month, 1, -count) for count in range(12 * (year - int(month[:4]) + 1)))
            first = next((month for month in later if self.exists(code, category, month)), month)
            user, _readings, excise = self.user(category, first)
            user_class = user["heat_vat"] if name == "IVA_CALORE" else excise
            value = self.published(name, month, self.network(code, first)["territory"], user_class, int(first[:4]))
            unit = name == "CMEM" and "€/GJ"
        if not unit:
            return value
        rule = self.cached(self.rules, year)
        ceiling = rule["pmpg_max"] / (1 if unit == "€/MWh" else rule["GJ_MWh"]) / MULTIPLES.get(unit, 1)
        return blended(value, ceiling * (rule["PCS_salvaguardia"] if "Smc" in unit else 1), self.mix(code, year)[0])

    def safeguard_cap(self, year: int) -> Fraction | None:
        """Art. 7.1."""
        amounts = []
        for row in self.drivers(year):
            place = (row["contract_type"], row["network"], row["category"], year)
            term = self.term_in(place[0], row["charge"], row["month"])
            amount = self.cached(self.named, row["charge"], row["month"], place) * Fraction(row["quantity"])
            amount *= monthrange(year, int(row["month"][5:7]))[1] if term.get("days") == "multiply" else 1
            amount /= 100 if term.get("unit", "").startswith("c€") else 1
            granted = self.row("tariffs.grantedcoefficient", row["network"], year).get("coefficient")
            coefficient = Fraction(granted or self.cached(self.rules, year)["k_salvaguardia"])
            amounts.append(coefficient * rounded(amount / (12 if term.get("unit", "").endswith("/anno") else 1), 2))
        return rounded(Fraction(sum(amounts)), 2) if amounts else None
