"""Loads a backup into an installation that holds nothing yet.

In one transaction the tables are built as the backup's release had them, and filled with its rows under their own ids,
which the ledger hashes. Then this release's later migrations run, as in any upgrade.
"""

import shutil
import tempfile
import zlib
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _
from psycopg import sql

from mtlt_site import schema, secret_key
from mtlt_site.backup import manifest
from mtlt_site.backup.manifest import Manifest
from registers.files.store import Upload
from registers.ledger.models import Entry, Operator
from registers.refusals import Refused

_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, NotImplementedError)


def restore_backup(stream: IO[bytes]) -> Manifest:
    """Refuses a damaged archive, or an installation with data of its own, and then changes nothing."""
    with schema.changing_schema():
        try:
            with ZipFile(stream) as archive, transaction.atomic(), connection.wrap_database_errors:
                contents = Manifest.decoded(archive.read(manifest.NAME))
                _rebuild_tables([(app, name) for app, name in contents.migrations])
                for name, table in contents.tables.items():
                    _load_table(archive, name, table)
                connection.check_constraints()
                _store_documents(archive)
                if contents.secret_keys:
                    secret_key.keep_as_former(settings.DATA_DIR, contents.secret_keys)
        except (*_DAMAGE, DataError, IntegrityError, ProgrammingError) as error:
            message = _("Il file non è una copia di «mtlt backup», oppure è danneggiato: nulla è stato ripristinato.")
            raise Refused(message) from error
        schema.prepare()
        with connection.cursor() as cursor:  # or the first queries would be planned for empty tables
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, _present_tables()))}")
    return contents


def key_is_known(contents: Manifest) -> bool:
    keys = [settings.SECRET_KEY, *secret_key.former(settings.DATA_DIR)]
    return contents.secret_key_check in map(manifest.key_check, keys)


def _present_tables() -> list[str]:
    ours = {"django_migrations", *(model._meta.db_table for model in apps.get_models(include_auto_created=True))}
    return sorted(ours.intersection(connection.introspection.table_names()))


def _rebuild_tables(migrations: list[tuple[str, str]]) -> None:
    schema.require_owner()
    schema.refuse_newer(migrations)
    if present := _present_tables():
        _refuse_if_in_use(present)  # before queueing for the lock, which would stall a live register
        tables = ", ".join(map(connection.ops.quote_name, present))
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {tables}")
            _refuse_if_in_use(present)
            cursor.execute(f"DROP TABLE {tables}")
    executor = MigrationExecutor(connection)
    executor.migrate([migration for migration in migrations if migration in executor.loader.graph.nodes])


def _refuse_if_in_use(present: list[str]) -> None:
    """What a first start puts there by itself is nobody's data."""
    signs_of_use = (get_user_model().objects.all(), Operator.objects.all(), Entry.objects.exclude(action="install"))
    if any(rows.model._meta.db_table in present and rows.exists() for rows in signs_of_use):
        raise Refused(
            _(
                "Questo registro contiene già dei dati, e un ripristino non li sovrascrive: "
                "indica una cartella nuova con MTLT_DATA_DIR, o un database vuoto con DATABASE_URL."
            )
        )


def _load_table(archive: ZipFile, name: str, table: manifest.Table) -> None:
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(
        sql.Identifier(name), sql.SQL(", ").join(map(sql.Identifier, table["columns"]))
    )
    cursor: Any
    with connection.cursor() as cursor:
        with archive.open(manifest.table_member(name)) as member, cursor.copy(statement) as copy:
            shutil.copyfileobj(member, copy)
        if cursor.rowcount != table["rows"]:
            raise ValueError(f"{name} has lost or gained rows")
        for column, last in table["sequences"].items():
            cursor.execute("SELECT setval(pg_get_serial_sequence(quote_ident(%s), %s), %s)", [name, column, last])


def _store_documents(archive: ZipFile) -> None:
    """Each under the hash of its real bytes: one that was altered is then missing, and `verify` names it."""
    for member in filter(manifest.DOCUMENT.fullmatch, archive.namelist()):
        with archive.open(member) as source, tempfile.NamedTemporaryFile() as copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            Upload(member, Path(copy.name)).store()
