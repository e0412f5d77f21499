"""Drivers worked out from the supply points, which are known here only by pseudonym."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from reporting.verification.checker.basics import Row, dated
from reporting.verification.checker.facts import Facts
from reporting.verification.checker.formulas import evaluate, parse

MEASURES = {"calore": "heat_kwh", "potenza": "power_kw", "volume": "volume_m3", "portata": "flow_m3h"}


def twelve(row: Row, column: str) -> list[Fraction | None]:
    return [Fraction(text) if text else None for text in row.get(column, ";" * 11).split(";")]


def point_quantity(formula: str, values: dict[str, Fraction]) -> Fraction:
    def scaglione(lower: Fraction, upper: Fraction) -> Fraction:
        if upper < lower:
            raise OverflowError
        start, end = values["calore_prima"], values["calore_prima"] + values["calore"]
        overlap = max(min(max(start, end), upper) - max(min(start, end), lower), Fraction(0))
        return overlap if end >= start else -overlap

    quantity = evaluate(parse(formula), "", 1, lambda name, _month: values[name], scaglione=scaglione)
    if abs(quantity) >= 10**15:
        raise OverflowError
    return quantity


class Points(Facts):
    def __init__(self) -> None:
        super().__init__()
        # For each pseudonym, those of the rules whose code covers it: in ranks, the most exact first.
        self.covering: dict[str, list[list[str]]] = {}

    def place_of(self, point: str, month: str) -> tuple[str, str, str] | None:
        for rank in self.covering.get(point, ()):
            rules = (self.row("registers.pointrule", pseudonym) for pseudonym in rank)
            begun = defaultdict(set)
            for rule in rules:
                if rule and rule.get("valid_from", "") <= month:
                    place = (rule["network"], rule["category"], rule.get("contract_type", ""))
                    begun["vat_percent" not in rule, rule.get("valid_from", "")].add(place)
            if begun:
                places = begun[max(begun)]
                return places.pop() if len(places) == 1 else None
        return None

    def term_in(self, contract: str, name: str, month: str) -> Row:
        versions = self.cached(self.rows, "tariffs.term", contract, name)
        return dated(versions, month) or min(versions, key=lambda term: term["valid_from"])

    def terms_by_point(self, place: tuple[str, str, str], month: str) -> list[Row]:
        """The charges that the points of a cell feed: none where it does not count, or is entered by hand."""
        network, category, contract = place
        in_use = self.network(network, month) and dated(self.rows("registers.category", category), month)
        if (
            not in_use
            or self.network(network, month).get("excluded")
            or self.source(network, category, month) == "hand"
        ):
            return []
        names = {row["name"] for row in self.cached(self.rows, "tariffs.term", contract)}
        return [term for name in names if (term := self.term_in(contract, name, month)).get("quantity")]

    def source(self, network: str, category: str, month: str) -> str:
        return self.row("tariffs.driversource", network, category, int(month[:4])).get("source", "points")

    def point_months(
        self, year: int
    ) -> Iterator[tuple[tuple[str, str, str], str, dict[str, Fraction], list[Fraction]]]:
        """Each with its place, its values, and the point's heat in the twelve months before it."""
        for (point, own_year), row in self.latest["registers.consumption"].items():
            if own_year == year:
                columns = {name: twelve(row, column) for name, column in MEASURES.items()}
                earlier = twelve(self.row("registers.consumption", point, year - 1), "heat_kwh")
                heat = [kwh or Fraction(0) for kwh in (*earlier, *columns["calore"])]
                for index in range(12):
                    month = f"{year}-{index + 1:02}-01"
                    values = {name: value for name, column in columns.items() if (value := column[index]) is not None}
                    if "calore" in values and (place := self.place_of(point, month)):
                        values |= {"giorni": Fraction(monthrange(year, index + 1)[1]), "mese": Fraction(index + 1)}
                        yield place, month, values, heat[index : index + 12]

    def drivers(self, year: int) -> Iterator[Row]:
        """In a cell that points feed, a driver entered by hand counts only for a charge that has no formula."""
        sums: dict[tuple[str, ...], Fraction] = defaultdict(Fraction)
        present = set()
        for place, month, values, heat in self.point_months(year):
            present.add((*place, month))
            so_far: dict[int, Fraction] = {}
            for term in self.cached(self.terms_by_point, place, month):
                count = (int(month[5:7]) - term.get("year_start", 1)) % 12
                if count not in so_far:
                    so_far[count] = sum(heat[12 - count :], Fraction(0))
                values["calore_prima"] = so_far[count]
                sums[*place, month, term["name"]] += point_quantity(term["quantity"], values)
        fed = {(key[0], key[1], key[3]) for key in sums}
        columns = ("network", "category", "contract_type", "month", "charge")
        for row in self.counted("tariffs.driver", year):
            key, cell = tuple(row[name] for name in columns), (row["network"], row["category"], row["month"])
            if cell not in fed or (key not in sums if key[:4] in present else self.source(*cell) == "both"):
                yield row
        for key, quantity in sums.items():
            yield {**dict(zip(columns, key, strict=True)), "quantity": quantity}
