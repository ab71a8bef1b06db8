"""Constraints that models share."""

from typing import Any

from django.db.models import BaseConstraint, UniqueConstraint
from django.db.models.functions import MD5

from folio_storage.database.expressions import Fold, Unaccent


def unique_text(field: str, *, name: str) -> UniqueConstraint:
    """Unique whatever the case and accents. The index holds a digest, as an index row cannot hold long text."""
    return UniqueConstraint(MD5(Fold(field)), name=name)


def unique_code(field: str, *, name: str) -> UniqueConstraint:
    """As `unique_text`, but codes that differ in case are different, as FOLIO's vendors' are."""
    return UniqueConstraint(MD5(Unaccent(field)), name=name)


class ReferenceWhen(BaseConstraint):
    """A foreign key that binds only the rows in which another field is set.

    PostgreSQL has no partial foreign keys, so this one is on a generated column, null in the other rows.
    """

    def __init__(self, *, field: str, when: str, name: str) -> None:
        super().__init__(name=name)
        self.field, self.when = field, when

    def deconstruct(self) -> Any:
        path, args, kwargs = super().deconstruct()
        return path, args, kwargs | {"field": self.field, "when": self.when}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ReferenceWhen) and self.deconstruct() == other.deconstruct()

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        schema_editor.deferred_sql.append(self.create_sql(model, schema_editor))

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        table = model._meta.db_table
        field, when = model._meta.get_field(self.field), model._meta.get_field(self.when)
        return (
            f"ALTER TABLE {table} ADD {self.name} uuid"
            f" GENERATED ALWAYS AS (CASE WHEN {when.column} IS NOT NULL THEN {field.column} END) STORED"
            f" REFERENCES {field.related_model._meta.db_table};"
            f" CREATE INDEX {self.name}_index ON {table} ({self.name})"
        )

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return f"ALTER TABLE {model._meta.db_table} DROP {self.name}"

    def validate(self, *args: object, **kwargs: object) -> None:
        """Does nothing, as writes check their parents themselves, under lock."""
