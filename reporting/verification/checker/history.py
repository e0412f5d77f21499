"""Every entry and revision, so that the register can be read as it stood at any receipt, and its dates judged."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.chains import check_chain
from reporting.verification.checker.facts import KEYS
from reporting.verification.checker.findings import euros
from reporting.verification.checker.reports import Register

CLOCK_TOLERANCE, WIDEST_TIME_ZONE = timedelta(hours=1), timedelta(hours=2)
MEASURED = ("heat_mwh", "revenue_eur", "quantity")


class History:
    def __init__(self) -> None:
        self.hashes: dict[str, dict[int, str]] = {}
        self.entries: dict[str, dict[int, Row]] = defaultdict(dict)  # by chain and number
        self.revisions: dict[str, list[tuple[str, bytes]]] = defaultdict(list)  # by chain

    def read(self, chain: str, entries: Iterable[bytes], rows: Iterable[tuple[str, bytes]]) -> Iterator[Fault]:
        def kept_entries() -> Iterator[bytes]:
            for line in entries:
                entry = json.loads(line)
                self.entries[chain][entry["number"]] = {name: entry[name] for name in ("id", "recorded_at")}
                yield line

        def kept_rows() -> Iterator[tuple[str, bytes]]:
            for table, line in rows:
                if table in KEYS:
                    self.revisions[chain].append((table, line))
                yield table, line

        return check_chain(chain, kept_entries(), kept_rows(), self.hashes)

    def register(self, operator: str, receipt: Iterable[str] = ()) -> Register:
        """As it is now, or as it was at a receipt of both chains."""
        last = {chain: self.entries[chain][int(number)]["id"] for chain, number, _ in (r.split(":") for r in receipt)}
        register = Register()
        for chain in ("shared", operator):
            rows = self.revisions[chain]
            if last:
                rows = [(table, line) for table, line in rows if json.loads(line)["entry_id"] <= last[chain]]
            for _row in register.noting(rows):
                pass
        return register

    def misdated(self, chain: str, now: datetime) -> Iterator[Fault]:
        """Entries dated after now, or after one that follows them."""
        ahead, limit = [], now
        for number, entry in sorted(self.entries[chain].items(), reverse=True):
            time = datetime.fromisoformat(entry["recorded_at"])
            if time > limit + CLOCK_TOLERANCE:
                ahead.append({"number": number, "day": f"{time:%d/%m/%Y}"})
            limit = min(limit, time)
        if ahead:
            sentence = gettext_noop(
                "Catena %(chain)s: registrazioni datate nel futuro, o dopo quelle che le seguono: %(count)s. "
                "La prima è la numero %(number)s, del %(day)s. L’orologio del server era sbagliato."
            )
            yield sentence, {"chain": chain, "count": len(ahead), **ahead[-1]}

    def premature(self, operator: str, register: Register) -> Iterator[Fault]:
        """Figures in force that were recorded before their month began."""
        days = {
            entry["id"]: (datetime.fromisoformat(entry["recorded_at"]) + WIDEST_TIME_ZONE).date().isoformat()
            for entry in self.entries[operator].values()
        }
        early: dict[str, list[Row]] = defaultdict(list)
        for row in (*register.rows("registers.volume"), *register.rows("tariffs.driver")):
            if days[row["entry_id"]] < row["month"] and any(map(Fraction, (row.get(name, 0) for name in MEASURED))):
                early[row["month"][:7]].append(row)
        for month, rows in sorted(early.items()):
            sentence = gettext_noop(
                "Esercente %(operator)s, mese %(month)s: cifre registrate prima che il mese iniziasse: %(count)s, "
                "con ricavi per %(amount)s."
            )
            revenue = sum((Fraction(row.get("revenue_eur", 0)) for row in rows), Fraction(0))
            yield sentence, {"operator": operator, "month": month, "count": len(rows), "amount": euros(revenue)}
