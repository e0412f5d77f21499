"""Every database test starts as a new installation does, with the shipped values and no document."""

from contextlib import contextmanager

import pytest
from django.db import connection, transaction
from django.db.backends.postgresql.operations import DatabaseOperations
from django.db.models.signals import post_migrate

from tariffs import shipped
from tariffs.rules.models import RuleSet


@contextmanager
def without_triggers():
    """As the database's owner could. Foreign keys go unchecked too."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")  # settles the test's own writes
        cursor.execute("SET LOCAL session_replication_role = replica")
        yield cursor
        cursor.execute("SET LOCAL session_replication_role = origin")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    # Django would make its permission rows again after every flush, and the product never reads them.
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
    flush = DatabaseOperations.execute_sql_flush

    def flush_past_the_triggers(operations, statements):
        flush(operations, ["SET LOCAL session_replication_role = replica", *statements])

    with django_db_blocker.unblock():
        shipped.install()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "execute_sql_flush", flush_past_the_triggers)
        yield


@pytest.fixture(autouse=True)
def _new_installation(request, settings, tmp_path):
    settings.DOCUMENTS_DIR = tmp_path / "documents"
    if "live_server" in request.fixturenames:
        request.getfixturevalue("transactional_db")
    if "_django_db_helper" in request.fixturenames or request.node.get_closest_marker("django_db"):
        request.getfixturevalue("_django_db_helper")
        if not RuleSet.objects.exists():
            shipped.install()
