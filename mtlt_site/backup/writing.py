"""Writes a backup while the register stays in use.

The tables come from one snapshot. The documents are listed after it was taken, and a document is stored before the
row that names it commits, so every one that the snapshot names is there.
"""

import io
import shutil
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import connection, transaction
from django.utils import timezone
from psycopg import sql

from mtlt_site import schema, secret_key
from mtlt_site.backup import manifest
from mtlt_site.release import version
from registers.files.places import digest_in
from registers.files.store import DOCUMENTS, place_of
from registers.ledger.models import Entry


def write_backup(stream: IO[bytes]) -> tuple[int, int]:
    """Returns how many ledger entries and documents it holds. `stream` need not be seekable."""
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        with transaction.atomic(), connection.cursor() as cursor, connection.wrap_database_errors:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            cursor.execute("SET LOCAL DateStyle = ISO")
            contents = manifest.Manifest(
                version=version(),
                created_at=timezone.now().isoformat(timespec="seconds"),
                migrations=[list(migration) for migration in schema.applied_migrations()],
                tables={name: _write_table(archive, cursor, name, columns) for name, columns in _tables().items()},
                receipts=[head.receipt for head in Entry.objects.order_by("chain", "-number").distinct("chain")],
                secret_keys=secret_key.stored(settings.DATA_DIR),
                secret_key_check=manifest.key_check(settings.SECRET_KEY),
            )
        documents = _write_documents(archive)
        archive.writestr(manifest.NAME, contents.encoded())
    return contents.tables[Entry._meta.db_table]["rows"], documents


def _write_documents(archive: ZipFile) -> int:
    place = place_of(DOCUMENTS)
    names = [name for name, _written in place.listing()]
    for name in names:
        with place.open(name) as source, archive.open(f"documents/{digest_in(name)}", "w", force_zip64=True) as member:
            shutil.copyfileobj(source, member, 1 << 20)
    return len(names)


def _tables() -> dict[str, list[str]]:
    """Sessions stay behind: a backup must not let its reader in as somebody else."""
    return {
        model._meta.db_table: [str(field.column) for field in model._meta.local_concrete_fields if not field.generated]
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model is not Session
    }


def _write_table(archive: ZipFile, cursor: Any, name: str, columns: list[str]) -> manifest.Table:
    statement = sql.SQL("COPY {} ({}) TO STDOUT").format(
        sql.Identifier(name), sql.SQL(", ").join(map(sql.Identifier, columns))
    )
    member: Any = archive.open(manifest.table_member(name), "w", force_zip64=True)
    rows = 0
    with io.BufferedWriter(member, 1 << 20) as buffered, cursor.copy(statement) as copy:
        for row in copy:
            buffered.write(row)
            rows += 1
    cursor.execute(
        "SELECT name, pg_sequence_last_value(pg_get_serial_sequence(quote_ident(%s), name)::regclass)"
        " FROM unnest(%s::text[]) AS name",
        [name, columns],
    )
    return {"columns": columns, "rows": rows, "sequences": {column: last for column, last in cursor if last}}
