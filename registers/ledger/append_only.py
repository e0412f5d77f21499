"""The trigger by which PostgreSQL refuses to change, delete or truncate a register table."""

from typing import Any

from django.db.backends.ddl_references import Statement, Table
from django.db.models import BaseConstraint

_CREATE = """
CREATE OR REPLACE FUNCTION mtlt_refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING ERRCODE = 'restrict_violation',
        MESSAGE = TG_TABLE_NAME || ' is append-only: ' || TG_OP || ' refused';
END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON %(table)s
    FOR EACH STATEMENT EXECUTE FUNCTION mtlt_refuse_change()
"""


class AppendOnly(BaseConstraint):
    """A plain statement trigger, declared as a constraint so that migrations carry it.

    django-pgtrigger's triggers can be switched off by any session through a setting; this one only by the owner.
    """

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        return Statement(_CREATE, table=Table(model._meta.db_table, schema_editor.quote_name))

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        schema_editor.deferred_sql.append(self.create_sql(model, schema_editor))
        return None

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        table = Table(model._meta.db_table, schema_editor.quote_name)
        return Statement("DROP TRIGGER append_only ON %(table)s", table=table)

    def validate(self, model: Any, instance: Any, exclude: Any = None, using: Any = None) -> None:
        """No single row can violate it."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AppendOnly) and other.name == self.name
