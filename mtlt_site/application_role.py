"""The database role of the running application: it owns nothing, and can only add to the register's tables."""

from django.apps import apps
from django.conf import settings
from django.db import ProgrammingError, connection, transaction
from django.utils.translation import gettext as _
from psycopg import sql

from registers.ledger.models import Immutable
from registers.refusals import Refused


@transaction.atomic
def grant() -> None:
    """Creates `MTLT_APPLICATION_ROLE` if need be and sets its rights on today's tables. Nothing if it is unset."""
    if not settings.APPLICATION_ROLE:
        return
    append_only = [model._meta.db_table for model in apps.get_models() if issubclass(model, Immutable)]
    names = {
        "role": sql.Identifier(settings.APPLICATION_ROLE),
        "append_only": sql.SQL(", ").join(map(sql.Identifier, append_only)),
    }
    _open_account(settings.APPLICATION_ROLE)
    with connection.cursor() as cursor:
        for statement in (
            "REVOKE ALL ON ALL TABLES IN SCHEMA public FROM {role}",
            "GRANT USAGE ON SCHEMA public TO {role}",
            "GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}",
            "REVOKE UPDATE, DELETE ON {append_only} FROM {role}",
            "REVOKE INSERT, UPDATE, DELETE ON django_migrations FROM {role}",
            "GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA public TO {role}",
        ):
            cursor.execute(sql.SQL(statement).format(**names).as_string())


def _open_account(name: str) -> None:
    role = sql.Identifier(name)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_has_role(oid, current_user, 'MEMBER') FROM pg_roles WHERE rolname = %s", [name])
        found = cursor.fetchone()
        if found and found[0]:
            raise Refused(_("MTLT_APPLICATION_ROLE deve essere un ruolo senza i poteri del proprietario."))
        try:
            if not found:
                cursor.execute(sql.SQL("CREATE ROLE {} LOGIN").format(role).as_string())
            if settings.APPLICATION_PASSWORD:
                # Hashed here, so that the server's log can never show it.
                hashed = connection.connection.pgconn.encrypt_password(
                    settings.APPLICATION_PASSWORD.encode(), name.encode(), b"scram-sha-256"
                )
                cursor.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(role, hashed.decode()).as_string())
        except ProgrammingError as error:
            message = _("Il ruolo %(role)s va creato da chi amministra il database: poi togli %(variable)s e riprova.")
            raise Refused(message % {"role": name, "variable": "MTLT_APPLICATION_PASSWORD"}) from error
