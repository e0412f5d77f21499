"""Brings a database level with this release: its tables, then the values that come with the product."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.utils.translation import gettext as _

from mtlt_site import application_role
from registers.invoices.tasks import after_upgrade
from registers.refusals import Refused
from tariffs import shipped


def bring_level() -> None:
    """One query when nothing is new: the database carries the fingerprint of the release that last prepared it."""
    if not _is_level():
        with changing_schema():
            if not _is_level():
                prepare()


@contextmanager
def changing_schema() -> Iterator[None]:
    """One process at a time."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtextextended('schema', 0))")
    try:
        yield
    finally:
        connection.close()  # which frees the lock, in whatever state the session is


def prepare() -> None:
    """Inside `changing_schema`. Safe to repeat."""
    if "django_migrations" in connection.introspection.table_names():
        refuse_newer(applied_migrations())
    require_owner()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    application_role.grant()
    shipped.install()
    after_upgrade()
    with connection.cursor() as cursor:
        cursor.execute("COMMENT ON TABLE django_migrations IS %s", [_fingerprint()])


def require_owner() -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT coalesce((SELECT pg_has_role(relowner, 'USAGE') FROM pg_class"
            " WHERE oid = to_regclass('django_migrations')), has_schema_privilege('public', 'CREATE'))"
        )
        if not cursor.fetchone()[0]:
            raise Refused(
                _(
                    "Questo utente del database non può crearne né aggiornarne le tabelle: "
                    "esegui «mtlt prepare» o «mtlt restore» con il DATABASE_URL del proprietario."
                )
            )


def applied_migrations() -> list[tuple[str, str]]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations ORDER BY id")
        return cursor.fetchall()


def refuse_newer(applied: list[tuple[str, str]]) -> None:
    known = _known_migrations()
    if any(app in dict(known) for app, _name in set(applied).difference(known)):
        raise Refused(_("I dati sono stati scritti da una versione più recente del programma: aggiornalo."))


def _known_migrations() -> list[tuple[str, str]]:
    """From the file names: loading the migrations themselves would slow every command down."""
    return sorted(
        (app.label, path.stem) for app in apps.get_app_configs() for path in Path(app.path).glob("migrations/0*.py")
    )


def _fingerprint() -> str:
    digest = hashlib.sha256(repr(_known_migrations()).encode())
    for path in sorted(shipped.DATA.iterdir()):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _is_level() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT obj_description(to_regclass('django_migrations'), 'pg_class')")
        return cursor.fetchone()[0] == _fingerprint()
