"""Every row against its entry, every entry against the one before, and the chains against receipts."""

import hashlib
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from reporting.verification.checker.basics import Fault, gettext_noop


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
    for receipt in receipts:
        if not re.fullmatch(r"\w+:[0-9]{1,15}:[0-9a-fA-F]{64}", receipt):
            yield (
                gettext_noop("La ricevuta «%(text)s» non ha la forma catena:numero:impronta."),
                {"text": receipt[:200]},
            )
            continue
        chain, number, kept = receipt.split(":")
        known = hashes.get(chain, {})
        if known.get(int(number)) == kept.lower():
            continue
        if chain not in hashes:
            sentence = gettext_noop("La ricevuta della catena %(chain)s è di un esercente che qui non c’è.")
        elif int(number) > max(known, default=0):
            sentence = gettext_noop(
                "Catena %(chain)s, registrazione %(number)s: manca o non corrisponde alla ricevuta. Qui la catena "
                "finisce prima: la ricevuta è più recente di questa copia, o le ultime registrazioni sono state tolte."
            )
        else:
            sentence = gettext_noop(
                "Catena %(chain)s, registrazione %(number)s: manca o non corrisponde alla ricevuta."
            )
        yield sentence, {"chain": chain, "number": number}
