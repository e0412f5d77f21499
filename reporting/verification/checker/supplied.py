"""What the auditor brings: receipts, typed or in a file, and the files of a return to match to the sealed bytes."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.findings import Findings
from reporting.verification.checker.reports import Register
from reporting.verification.checker.returns import differing, stated_figures
from reporting.verification.checker.seals import MOST_FIGURES_NAMED, SIGNED, SUBMISSIONS, title_of

# A long line wraps in a PDF, so a pasted hash may hold white space.
RECEIPT = re.compile(r"(shared|[0-9]{11})\s*:\s*([0-9]{1,15})\s*:((?:\s*[0-9a-fA-F]){64})")
MOST_SUPPLIED_BYTES = 50 * 2**20
OF_A_RETURN = re.compile(r'"(rectification|sealed_at|net_cap)"\s*:|^\W*livello\W+partita_iva')


def receipts_within(text: str) -> list[str]:
    """None at all if one is cut short."""
    found = [f"{chain}:{number}:{''.join(digits.split())}" for chain, number, digits in RECEIPT.findall(text)]
    return found if len(found) == len(re.findall(r"(?:shared|[0-9]{11})\s*:\s*[0-9]+\s*:", text)) else []


@dataclass
class Supplied:
    receipts: list[str] = field(default_factory=list)
    files: list[tuple[str, bytes]] = field(default_factory=list)  # each claims to be a file of a return
    remarks: list[Fault] = field(default_factory=list)
    mistakes: list[Fault] = field(default_factory=list)  # the user's: they say nothing about what is checked

    def add_argument(self, given: str) -> None:
        """A file's name, or receipts."""
        try:
            with Path(given).open("rb") as file:
                self.add_file(Path(given).name, file.read(MOST_SUPPLIED_BYTES + 1))
        except (OSError, ValueError):
            self.add_text(given)

    def add_text(self, text: str) -> None:
        if OF_A_RETURN.search(text):  # pasted whole: only the line ends can have changed on the way
            self.add_file("JSON", text.replace("\r\n", "\n").strip().encode(errors="replace") + b"\n")
        elif found := receipts_within(text):
            self.receipts += found
        else:
            sentence = gettext_noop(
                "«%(text)s» non è un file leggibile né una ricevuta, che ha la forma catena:numero:impronta, con "
                "un’impronta di 64 cifre esadecimali. Nulla è stato verificato."
            )
            self.mistakes.append((sentence, {"text": text if len(text) < 200 else f"{text[:200]}…"}))

    def add_file(self, name: str, content: bytes) -> None:
        if len(content) > MOST_SUPPLIED_BYTES:
            sentence = gettext_noop("Il file %(name)s supera 50 MB: non è una ricevuta né una comunicazione.")
            self.mistakes.append((sentence, {"name": name}))
            return
        if content.startswith((b"%PDF", b"PK")) or name.lower().endswith(".p7m"):
            self.files += returned_files(content) or [(name, content)]
            return
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8", "replace")
        self.receipts += (found := list(dict.fromkeys(receipts_within(text))))
        if OF_A_RETURN.search(text):
            self.files.append((name, content))
        elif found:
            sentence = gettext_noop("Di %(name)s sono controllate solo le ricevute: non è una comunicazione sigillata.")
            self.remarks.append((sentence, {"name": name}))
        else:
            sentence = gettext_noop(
                "Il file %(name)s non contiene ricevute intere: hanno la forma catena:numero:impronta, con "
                "un’impronta di 64 cifre esadecimali. Nulla è stato verificato."
            )
            self.mistakes.append((sentence, {"name": name}))


def returned_files(content: bytes) -> list[tuple[str, bytes]]:
    """Those inside the zip that is sent to a regulator; none if it is something else."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if member.filename.startswith("comunicazione-")]
            small = sum(member.file_size for member in members) <= MOST_SUPPLIED_BYTES
            return [(member.filename, archive.read(member)) for member in members if small]
    except Exception:  # zipfile's and zlib's
        return []


def versions_in(register: Register) -> list[Row]:
    """The rows that name a file of a return, sealed or signed."""
    return [*register.rows(SUBMISSIONS), *register.rows(SIGNED)]


def match_files(
    supplied: Supplied, versions: list[Row], read_document: Callable[[str], bytes], found: Findings
) -> None:
    files = ("pdf_sha256", "xlsx_sha256", "csv_sha256", "json_sha256", "sha256")
    by_digest = {row[column]: row for row in versions for column in files if column in row}
    found.confirmed += supplied.remarks
    for name, content in supplied.files:
        if row := by_digest.get(hashlib.sha256(content).hexdigest()):
            sentence = gettext_noop("Il file %(name)s è, byte per byte, quello conservato per %(title)s.")
            title = title_of(row["operator_id"], row["year"], row["number"])
            found.confirmed.append((sentence, {"name": name, "title": title}))
        else:
            sentence = gettext_noop(
                "Il file %(name)s non è tra quelli sigillati qui: è stato modificato o salvato di nuovo, oppure è di "
                "un altro esercente o di una versione successiva."
            )
            found.faults += [(sentence, {"name": name}), *edits(name, content, versions, read_document)]


def edits(name: str, content: bytes, versions: Iterable[Row], read_document: Callable[[str], bytes]) -> Iterator[Fault]:
    """Where a JSON file departs from the version that it claims to be."""
    try:
        given = json.loads(content)
        claimed = given["operator"], given["year"], given["rectification"]
        row = next(r for r in versions if "json_sha256" in r and (r["operator_id"], r["year"], r["number"]) == claimed)
        sealed = json.loads(read_document(row["json_sha256"]))
        changes = list(differing(stated_figures(given), stated_figures(sealed)))
    except (LookupError, ValueError, TypeError, ArithmeticError, StopIteration, RecursionError):
        return
    for change in changes[:MOST_FIGURES_NAMED]:
        sentence = gettext_noop(
            "%(name)s, %(figure)s: il file dice %(one)s, la versione sigillata %(other)s (differenza: %(change)s)."
        )
        yield sentence, {"name": name, **change}
    if keys := [key for key in {**sealed, **given} if sealed.get(key) != given.get(key)]:
        sentence = gettext_noop("%(name)s: voci diverse dalla versione sigillata: %(keys)s.")
        yield sentence, {"name": name, "keys": ", ".join(keys)}
