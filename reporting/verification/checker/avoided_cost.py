"""The avoided cost of Art. 5 and 6."""

from fractions import Fraction

from reporting.verification.checker.basics import blended, rounded
from reporting.verification.checker.facts import Facts
from reporting.verification.checker.own_formulas import own_avoided_cost

PER_GJ, PER_YEAR = ["CCR", "QT"], ["QVD_FISSA", "UG2_FISSA", "TAU1", "ST", "VR"]
PER_SMC = ["QVD", "TAU3", "RS", "UG1", "RE", "UG2", "UG3", "ACCISA", "ADDIZIONALE"]
MULTIPLES = {"c€/Smc": Fraction(1, 100), "€/mese": 12, "€/kg": 1000, "€/l": 1000}


class AvoidedCost(Facts):
    def published(self, series: str, month: str, territory: str, user_class: str, year: int = 0) -> Fraction:
        """In €/GJ, € a year, the typical user's average €/Smc, €/t, €/1000 l or per cent."""
        rule, place = self.cached(self.rules, year or int(month[:4])), self.row("registers.territory", territory)
        zone = place[{"ACCISA": "excise_zone", "ADDIZIONALE": "name"}.get(series, "gas_area")]
        row = [
            row
            for row in self.cached(self.rows, "tariffs.marketvalue", series)
            if row["first_month"] <= month <= row["last_month"] and row.get("zone", zone) == zone
            if row.get("user_class") in (None, user_class, "G10-G40")
        ][-1]
        total, smc = Fraction(0), rule["consumo"]
        for bracket in row["brackets"]:
            top = min(smc, Fraction(bracket["up_to_smc"] or smc))
            total += max(top - Fraction(bracket["above_smc"]), 0) * Fraction(bracket["value"])
        if top < smc:
            raise LookupError(series)
        value = total / smc * MULTIPLES.get(row["unit"], 1)
        if series in ("CMEM", *PER_GJ) and row["unit"] != "€/GJ":
            return value / rule["GJ_MWh" if row["unit"] == "€/MWh" else "PCS_rif"]
        return value

    def gas_price(self, code: str, month: str, excise: str, with_gs: bool, local_pcs: bool) -> Fraction:
        """Art. 5.2 and 5.3."""
        network, rule = self.network(code, month), self.cached(self.rules, int(month[:4]))
        declared = {
            kind: Fraction(row["value"])
            for for_class in ("", excise)
            for kind in ("gas", "other_components")
            if (row := self.row("tariffs.declaredprice", code, month, kind, for_class))
        }
        if "gas" in declared:
            return declared["gas"]

        def total(series: list[str]) -> Fraction:
            return Fraction(
                sum(self.cached(self.published, name, month, network["territory"], excise) for name in series)
            )

        wholesale = blended(total(["CMEM"]), rule["CMEM_max"], self.mix(code, int(month[:4]))[0])
        if "other_components" in declared:
            return wholesale + declared["other_components"]
        sardinia = self.row("registers.territory", network["territory"])["gas_area"] == "Sardegna"
        per_smc = total(PER_YEAR + ["CE"] * sardinia) / rule["consumo"] + total(PER_SMC + ["GS"] * with_gs)
        return (
            wholesale + total(PER_GJ) + per_smc / Fraction((local_pcs and network.get("pcs_gj_smc")) or rule["PCS_rif"])
        )

    def avoided_cost(self, code: str, category_code: str, month: str) -> Fraction:
        """Art. 5.1 and 6.1."""
        year, network = int(month[:4]), self.network(code, month)
        rule, (category, readings, excise) = self.cached(self.rules, year), self.cached(self.user, category_code, month)

        def market(series: str) -> Fraction:
            return self.cached(self.published, series, month, network["territory"], category["heat_vat"])

        def quoted(kind: str, series: str) -> Fraction:
            declared = self.row("tariffs.declaredprice", code, month, kind, "")
            return Fraction(declared["value"]) if declared else market(series)

        def environment(emissions: str, damage: str, term: str) -> Fraction:
            saved = rule[emissions] - Fraction(self.mix(code, year)[1]["emissions_kg_mwh"])
            value = min(saved * rule[damage], rule[f"{term}_max"])
            return max(value, rule.get(f"{term}_min", value))

        def gas() -> Fraction:
            non_domestic = category.get("non_domestic") and self.row("tariffs.ruleset", year).get("excise_by_category")
            choices = (bool(readings.get("include_gs") or non_domestic), readings.get("local_pcs", False))
            return self.cached(self.gas_price, code, month, excise, *choices)

        def gas_vat() -> Fraction:
            return Fraction((readings.get("category_gas_vat") and category.get("gas_vat_percent")) or market("IVA_GAS"))

        def outside(name: str) -> Fraction:
            of_cell = {
                "gamma": lambda: self.mix(code, year)[0],
                "e_TLR": lambda: Fraction(self.mix(code, year)[1]["emissions_kg_mwh"]),
                "cpm": lambda: cpm,
                "Pg": gas,
                "PELLET": lambda: quoted("pellet", name),
                "GASOLIO": lambda: quoted("oil", name),
                "IVA_GAS": gas_vat,
                "IVA_CALORE": lambda: market(name),
            }
            if name in of_cell:
                return of_cell[name]()
            return (
                rule[name] if name in rule else self.cached(self.published, name, month, network["territory"], excise)
            )

        cpm = rule["cpm_monte" if category["metering"] == "a monte" else "cpm_valle"]
        if own := self.row("tariffs.ruleformula", year, network["area"]):
            return rounded(own_avoided_cost(own["rows"], outside), 6)
        if network["area"] == "metanizzata":
            fuel, vat = rule["GJ_MWh"] * gas() / (rule["kg"] * rule["eta_g"]), gas_vat()
            added = rule["cg"] + (environment("eg", "D_CO2", "ag") if "eg" in rule else 0)
        elif self.row("tariffs.ruleset", year)["fuel_without_gas"] == "pellet":
            fuel, vat, added = (
                quoted("pellet", "PELLET") / (rule["PCI_p"] * rule["eta_p"]),
                market("IVA_PELLET"),
                rule["cp"],
            )
        else:
            price = quoted("oil", "GASOLIO")
            if "Po_max" in rule:
                price = blended(price, rule["Po_max"], rule["peso_o"] if "peso_o" in rule else self.mix(code, year)[0])
            fuel, vat = price / (rule["PCI_o"] * rule["eta_o"]), market("IVA_GASOLIO")
            added = rule["co"] + environment("eo", "D_CO2_o", "ao")
        return rounded((fuel * (100 + vat) / (100 + market("IVA_CALORE")) + added) * cpm, 6)
