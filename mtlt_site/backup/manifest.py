"""What a backup says about itself. The format is described in docs/running/backup.md."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from typing import Self, TypedDict

from django.utils.translation import gettext as _

from registers.refusals import Refused

NAME = "manifest.json"
KIND = "mtlt-backup"
FORMAT = 1
DOCUMENT = re.compile("documents/([0-9a-f]{64})")


class Table(TypedDict):
    columns: list[str]
    rows: int
    sequences: dict[str, int]  # by column, the last value handed out


@dataclass(frozen=True)
class Manifest:
    version: str
    created_at: str
    migrations: list[list[str]]
    tables: dict[str, Table]
    receipts: list[str]
    secret_keys: list[str]  # only those generated into the data folder: nobody else has a copy
    secret_key_check: str  # by which to recognise the key in use, wherever it came from

    def encoded(self) -> str:
        return json.dumps({"kind": KIND, "format": FORMAT, **asdict(self)}, indent=1)

    @classmethod
    def decoded(cls, text: bytes) -> Self:
        content = dict(json.loads(text))
        if content.pop("kind", None) != KIND:
            raise ValueError("not a backup")
        if content.pop("format") != FORMAT:
            raise Refused(_("La copia è stata scritta da una versione più recente del programma: aggiornalo."))
        return cls(**content)


def table_member(table: str) -> str:
    return f"tables/{table}.tsv"


def key_check(key: str) -> str:
    return hashlib.sha256(f"{KIND}:{key}".encode()).hexdigest()[:16]
