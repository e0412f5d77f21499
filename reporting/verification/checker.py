#!/usr/bin/env python3
"""Checks an MTL-T audit bundle, format 1, with Python's standard library alone.

    python3 verify.py [BUNDLE [RECEIPT ...]]

It checks every file against the manifest, every row against the hash chains, and the chains against the receipts that
you kept. Then it works out the cap again from those rows, in exact fractions, sharing no code with the product.
"""

import ast
import hashlib
import json
import operator
import re
import shutil
import sys
import tempfile
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

Row = dict[str, Any]
Fault = tuple[str, dict[str, Any]]  # a sentence and its values
MOST_BYTES_AT_ONCE, MOST_EXPANSION = 2**29, 200
SEAL = b"sha256:"  # the zip's comment: this, then the digest of every byte before the comment

# The columns that identify a fact. Of the rows that share them, the one with the highest id is in force.
KEYS = {
    "tariffs.ruleset": "year",
    "tariffs.marketvalue": "series zone user_class first_month last_month",
    "registers.territory": "name",
    "registers.network": "code valid_from",
    "registers.category": "code valid_from",
    "registers.production": "network year",
    "registers.volume": "network category month",
    "tariffs.operatorreadings": "from_year",
    "tariffs.declaredgamma": "network year",
    "tariffs.declaredprice": "network month kind excise_class",
    "tariffs.term": "contract_type name valid_from",
    "tariffs.indexvalue": "name month",
    "tariffs.driver": "network category month contract_type charge",
    "tariffs.grantedcoefficient": "network year",
    "tariffs.safeguardchoice": "year",
}
PER_GJ, PER_YEAR = ["CCR", "QT"], ["QVD_FISSA", "UG2_FISSA", "TAU1", "ST", "VR"]
PER_SMC = ["QVD", "TAU3", "RS", "UG1", "RE", "UG2", "UG3", "ACCISA", "ADDIZIONALE"]
MULTIPLES = {"c€/Smc": Fraction(1, 100), "€/mese": 12, "€/kg": 1000, "€/l": 1000}
SIGNS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


def gettext_noop(sentence: str) -> str:
    return sentence


def check_chain(
    chain: str, entries: Iterable[bytes], rows: Iterable[tuple[str, bytes]], hashes: dict[str, dict[int, str]]
) -> Iterator[Fault]:
    """Entries come in order, rows by table and id, each as the line that was hashed. Fills `hashes[chain]`."""
    found: dict[int, dict[str, Any]] = defaultdict(lambda: defaultdict(hashlib.sha256))
    counts: Counter[tuple[int, str]] = Counter()
    for table, line in rows:
        entry_id = json.loads(line)["entry_id"]
        found[entry_id][table].update(line)
        counts[entry_id, table] += 1
    hashes[chain], previous = {}, {"number": 0, "hash": "0" * 64}
    for entry in map(json.loads, entries):
        at, stated = {"chain": chain, "number": entry["number"]}, entry.pop("hash")
        line = json.dumps(entry, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode() + b"\n"
        hashes[chain][entry["number"]] = hashlib.sha256(line).hexdigest()
        if hashes[chain][entry["number"]] != stated or entry["chain"] != chain:
            yield gettext_noop("Catena %(chain)s, registrazione %(number)s: è stata alterata."), at
        if (entry["number"] - 1, entry["previous_hash"]) != (previous["number"], previous["hash"]):
            yield gettext_noop("Catena %(chain)s, registrazione %(number)s: non segue la precedente."), at
        tables = found.pop(entry["id"], {})
        for table in sorted({*tables, *entry["content"]}):
            covered = entry["content"].get(table, {"rows": 0, "sha256": ""})
            if table not in tables or tables[table].hexdigest() != covered["sha256"]:
                sentence = gettext_noop(
                    "Catena %(chain)s, registrazione %(number)s, tabella %(table)s: "
                    "le righe non sono quelle registrate (attese %(expected)s, trovate %(found)s)."
                )
                yield sentence, {**at, "table": table, "expected": covered["rows"], "found": counts[entry["id"], table]}
        previous = {"number": entry["number"], "hash": stated}
    for table in sorted({table for tables in found.values() for table in tables}):
        sentence = gettext_noop("Catena %(chain)s, tabella %(table)s: ci sono righe che nessuna registrazione copre.")
        yield sentence, {"chain": chain, "table": table}


def check_receipts(receipts: Iterable[str], hashes: dict[str, dict[int, str]]) -> Iterator[Fault]:
    """A receipt is `chain:number:hash`."""
    for chain, number, kept in (receipt.split(":") for receipt in receipts):
        if hashes.get(chain, {}).get(int(number)) != kept.lower():
            sentence = gettext_noop(
                "Catena %(chain)s, registrazione %(number)s: manca o non corrisponde alla ricevuta."
            )
            yield sentence, {"chain": chain, "number": number}


def rounded(value: Fraction, places: int) -> Fraction:
    scale = Fraction(10) ** places
    return int(abs(value) * scale + Fraction(1, 2)) / scale * (1 if value >= 0 else -1)


def blended(price: Fraction, ceiling: Fraction, weight: Fraction) -> Fraction:
    return weight * price + (1 - weight) * min(price, ceiling)


def dated(versions: Iterable[Row], month: str) -> Row | None:
    begun = [row for row in versions if row.get("valid_from", "") <= month]
    return max(begun, key=lambda row: row.get("valid_from", ""), default=None)


class Register:
    """The facts in force, and the method over them. A value that is missing raises `LookupError`."""

    def __init__(self) -> None:
        self.latest: dict[str, dict[tuple[Any, ...], Row]] = defaultdict(dict)
        self.cached: Any = cache(lambda method, *arguments: method(*arguments))

    def noting(self, rows: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
        for table, line in rows:
            if table in KEYS:
                row = json.loads(line)
                key = tuple(row.get(column, "") for column in KEYS[table].split())
                self.latest[table].pop(key, None)
                if not row.get("withdrawn"):
                    self.latest[table][key] = row
            yield table, line

    def rows(self, table: str, *first_of_key: Any) -> list[Row]:
        return [row for key, row in self.latest[table].items() if key[: len(first_of_key)] == first_of_key]

    def row(self, table: str, *key: Any) -> Row:
        return self.latest[table].get(key, {})

    def rules(self, year: int) -> dict[str, Fraction]:
        return {name: Fraction(item["value"]) for name, item in self.row("tariffs.ruleset", year)["constants"].items()}

    def network(self, code: str, month: str) -> Row:
        row = dated(self.cached(self.rows, "registers.network", code), month) or {}
        return row if month <= row.get("valid_to", month) else {}

    def mix(self, network: str, year: int) -> tuple[Fraction, Row]:
        if row := self.row("registers.production", network, year - 1):
            return Fraction(row["gas_mwh"]) / Fraction(row["total_mwh"]), row
        row = self.row("tariffs.declaredgamma", network, year)
        return Fraction(row["gamma"]), row

    def user(self, code: str, month: str) -> tuple[Row, Row, str]:
        """A category, the operator's readings, and the excise class that follows from both."""
        year, usual = int(month[:4]), {"local_pcs": True, "category_gas_vat": True, "excise": "rule_set"}
        chosen = [row for row in self.rows("tariffs.operatorreadings") if row["from_year"] <= year]
        readings = max(chosen, key=lambda row: row["from_year"], default=usual)
        category = dated(self.rows("registers.category", code), month) or {}
        by_rule = readings["excise"] == "rule_set" and self.row("tariffs.ruleset", year).get("excise_by_category")
        return category, readings, category["gas_excise"] if by_rule or readings["excise"] == "category" else "civile"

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

        if network["area"] == "metanizzata":
            choices = (readings.get("include_gs", False), readings.get("local_pcs", False))
            fuel = (
                rule["GJ_MWh"]
                * self.cached(self.gas_price, code, month, excise, *choices)
                / (rule["kg"] * rule["eta_g"])
            )
            vat = Fraction((readings.get("category_gas_vat") and category.get("gas_vat_percent")) or market("IVA_GAS"))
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
        cpm = rule["cpm_monte" if category["metering"] == "a monte" else "cpm_valle"]
        return rounded((fuel * (100 + vat) / (100 + market("IVA_CALORE")) + added) * cpm, 6)

    def exists(self, network: str, category: str, month: str) -> bool:
        in_use = self.network(network, month) and dated(self.cached(self.rows, "registers.category", category), month)
        return bool(in_use and self.row("tariffs.ruleset", int(month[:4])))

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

    def counted(self, table: str, year: int) -> Iterator[Row]:
        """Art. 2.3."""
        for row in self.latest[table].values():
            network = row["month"][:4] == str(year) and self.network(row["network"], row["month"])
            if network and not network.get("excluded"):
                yield row

    def safeguard_cap(self, year: int) -> Fraction | None:
        """Art. 7.1."""
        amounts = []
        for row in self.counted("tariffs.driver", year):
            place = (row["contract_type"], row["network"], row["category"], year)
            versions = self.cached(self.rows, "tariffs.term", place[0], row["charge"])
            term = dated(versions, row["month"]) or min(versions, key=lambda term: term["valid_from"])
            amount = self.cached(self.named, row["charge"], row["month"], place) * Fraction(row["quantity"])
            granted = self.row("tariffs.grantedcoefficient", row["network"], year).get("coefficient")
            coefficient = Fraction(granted or self.cached(self.rules, year)["k_salvaguardia"])
            amounts.append(coefficient * rounded(amount / (12 if term.get("unit", "").endswith("/anno") else 1), 2))
        return rounded(Fraction(sum(amounts)), 2) if amounts else None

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


def or_none(work: Callable[..., Fraction | None], *arguments: Any) -> Fraction | None:
    try:
        return work(*arguments)
    except (LookupError, ArithmeticError, RecursionError):
        return None


def period(month: str, length: int, back: int = 0) -> str:
    year, index = divmod(((int(month[:4]) * 12 + int(month[5:7]) - 1) // length - back) * length, 12)
    return f"{year:04}-{index + 1:02}-01"


@cache
def parse(formula: str) -> ast.expr:
    """Python's parser only builds the tree, with names and numbers quoted. Nothing is executed."""
    text = " ".join(formula.translate(str.maketrans("×·−–÷,;", "**--/.,")).split())
    text = re.sub(r"([\w.]+) ?(\()?", lambda word: f"{word[1].lower()}(" if word[2] else repr(word[1]), text)
    return ast.parse(text, mode="eval").body


def evaluate(node: Any, month: str, length: int, read: Callable[[str, str], Fraction]) -> Fraction:
    if isinstance(node, ast.Constant):
        text = str(node.value)
        return Fraction(text) if text[0] in ".0123456789" else read(text, month)
    if isinstance(node, ast.UnaryOp):
        return evaluate(node.operand, month, length, read) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp):
        value = SIGNS[type(node.op)](*(evaluate(side, month, length, read) for side in (node.left, node.right)))
        if abs(value) > 10**200:
            raise OverflowError
        return value if value.denominator < 10**200 else rounded(value, 100)  # a long chain would grow for ever
    month = period(month, length, back=1) if node.func.id == "prec" else month
    values = [evaluate(argument, month, length, read) for argument in node.args]
    if node.func.id == "arrotonda" and (abs(values[1]) > 20 or values[1] % 1):
        raise OverflowError
    return (
        rounded(values[0], int(values[1]))
        if node.func.id == "arrotonda"
        else (max if node.func.id == "max" else min)(values)
    )


def digest(stream: Any, size: int = sys.maxsize) -> str:
    hasher = hashlib.sha256()
    while block := stream.read(min(size, 2**20)):
        hasher.update(block)
        size -= len(block)
    return hasher.hexdigest()


def check_bundle(path: Path, receipts: list[str]) -> tuple[list[Fault], Row]:
    """The faults, and the report if there are none."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20_000))  # a price chained monthly for years
    faults: list[Fault] = []
    try:
        with zipfile.ZipFile(path) as bundle:
            faults += check_files(path, bundle)
            faults += check_content(bundle, receipts)
            return faults, json.loads(bundle.read("report.json"))
    except Exception:  # whatever a damaged or forged file can cause
        sentence = gettext_noop("Il file %(name)s è illeggibile: non è un fascicolo di formato 1, o è danneggiato.")
        return [*faults, (sentence, {"name": path.name})], {}


def check_files(path: Path, bundle: zipfile.ZipFile) -> Iterator[Fault]:
    size, members = path.stat().st_size, [member for member in bundle.infolist() if not member.is_dir()]
    if sum(member.file_size for member in members) > MOST_EXPANSION * size or any(
        member.file_size > MOST_BYTES_AT_ONCE for member in members if member.filename.endswith((".json", ".sha256"))
    ):
        yield gettext_noop("Il file %(name)s si espande oltre il limite."), {"name": path.name}
        raise ValueError
    with path.open("rb") as whole:
        before, comment = digest(whole, size - len(SEAL) - 64), whole.read()
    if (bundle.comment or comment.startswith(SEAL)) and comment != SEAL + before.encode():
        yield gettext_noop("Il file %(name)s è stato alterato."), {"name": path.name}
    expected = {"manifest.json": bundle.read("manifest.sha256").decode().removesuffix("  manifest.json\n")}
    expected |= json.loads(bundle.read("manifest.json"))["files"]
    for member in members:
        if member.filename != "manifest.sha256":
            try:
                found = digest(bundle.open(member))
            except Exception:  # zipfile's and zlib's, for a damaged member
                found = ""
            named_by = member.filename.removeprefix("documents/") if member.filename.startswith("documents/") else found
            if member.filename not in expected:
                yield gettext_noop("Il file %(name)s non è nel manifesto."), {"name": member.filename}
            elif not expected.pop(member.filename) == found == named_by:
                yield gettext_noop("Il file %(name)s è stato alterato."), {"name": member.filename}
    for name in expected:
        yield gettext_noop("Manca il file %(name)s."), {"name": name}


def check_content(bundle: zipfile.ZipFile, receipts: list[str]) -> Iterator[Fault]:
    manifest, report = (json.loads(bundle.read(name)) for name in ("manifest.json", "report.json"))
    if (manifest["format"], manifest["operator"], manifest["year"]) != (1, report["operator"], report["year"]):
        raise ValueError
    names, register = set(bundle.namelist()), Register()
    document_columns = {**manifest["document_columns"], "registers.attachment": ["sha256"]}
    documents: set[str | None] = set()

    def lines(name: str) -> Iterator[bytes]:
        with bundle.open(name) as stream:
            yield from iter(lambda: stream.readline(MOST_BYTES_AT_ONCE), b"")

    def rows(chain: str) -> Iterator[tuple[str, bytes]]:
        for name in sorted(name for name in names if re.fullmatch(rf"ledger/{chain}/rows/.+\.jsonl", name)):
            table = Path(name).stem
            for line in lines(name):
                documents.update(json.loads(line).get(column) for column in document_columns.get(table, ()))
                yield table, line

    hashes: dict[str, dict[int, str]] = {}
    for chain in ("shared", report["operator"]):
        yield from check_chain(chain, lines(f"ledger/{chain}/entries.jsonl"), register.noting(rows(chain)), hashes)
    heads = [f"{chain}:{max(known)}:{known[max(known)]}" for chain, known in hashes.items()]
    yield from check_receipts([*manifest["receipt"], *receipts], hashes)
    if sorted(heads) != sorted(manifest["receipt"]):
        yield gettext_noop("Il file %(name)s è stato alterato."), {"name": "manifest.json"}
    for name in sorted({f"documents/{sha256}" for sha256 in documents if sha256} - names):
        yield gettext_noop("Manca il file %(name)s."), {"name": name}
    yield from register.check_report(report)


if __name__ == "__main__":
    # BUNDLE is the zip or a folder that it was unpacked into; by default, the folder of this script.
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent
        if target.is_dir():
            target = Path(shutil.make_archive(f"{scratch}/bundle", "zip", target))
        found_faults, checked = check_bundle(target, sys.argv[2:])
    if found_faults:
        sys.exit("\n".join(["VERIFICA FALLITA", *(sentence % values for sentence, values in found_faults)]))
    print(
        "Verifica riuscita: esercente {operator}, anno {year}, R {R}, VR {VR}, VS {VS}.".format(**checked).replace(
            ", VS None", ""
        )
    )
