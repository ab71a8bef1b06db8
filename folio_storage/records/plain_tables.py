"""What `export`, `pull` and `restore` must know about a tenant's tables, beyond its resources.

A table that is no resource is either carried or left out, and a test fails for one that is neither. Like resources,
these are declared in an app's `resources` module. A backup holds every table, whatever is said here.
"""

from collections.abc import Callable
from dataclasses import dataclass

from django.db import models

from folio_storage.records import registry


@dataclass(frozen=True)
class PlainTable:
    """A table whose rows `export`, `load` and `pull` carry as they are, with whatever columns its model has."""

    model: type[models.Model]
    name: str  # Of its file, and in the commands' options and counts.
    key: tuple[str, ...]  # The columns that tell a row in every installation.

    @property
    def db_table(self) -> str:
        return self.model._meta.db_table

    @property
    def fields(self) -> dict[str, models.Field]:
        """The fields that are carried, by column. An id that the database counts up means nothing elsewhere."""
        return {
            str(field.column): field
            for field in self.model._meta.concrete_fields
            if field.column in self.key or not (isinstance(field, models.AutoField) or field.generated)
        }

    @property
    def counter_columns(self) -> list[str]:
        return [counter.column for counter in _counters if counter.model is self.model]


@dataclass(frozen=True)
class Counter:
    """A column with the next number to give out."""

    model: type[models.Model]
    column: str
    catch_up: Callable[[], None] | None = None  # Moves it past the numbers in use that it did not give.


@dataclass(frozen=True)
class Aftermath:
    """Something that has happened outside, and that a restored backup does not know of."""

    words: str  # They come before the list of what `sql` finds.
    tables: tuple[type[models.Model], ...]  # Those that `sql` reads, and an earlier release may lack.
    sql: str  # Selects one column of text. `{replaced}` stands for the schema of the tenant that is replaced.


tables: dict[str, PlainTable] = {}
left_out: dict[str, str] = {}  # Each reason, by the label of a model or an app.
_counters: list[Counter] = []
aftermaths: list[Aftermath] = []


def carry(model: type[models.Model], name: str, *, key: tuple[str, ...] = ()) -> None:
    """Declares a plain table, after any that it refers to. The key is its primary key, unless one is given."""
    primary = model._meta.pk
    if not key and isinstance(primary, models.AutoField):
        raise ValueError(f"{name} needs a key, as each installation counts its own ids")
    tables[name] = PlainTable(model, name, key or (str(primary.column),))


def leave_out(*labels: str, because: str) -> None:
    """Declares that only a backup holds some models, such as `staff.Upload`, or all the models of an app."""
    left_out.update(dict.fromkeys(labels, because))


def keep_ahead(model: type[models.Model], column: str, *, catch_up: Callable[[], None] | None = None) -> None:
    """Declares a plain table's counter. Neither `restore` nor a plain table's row sets it back."""
    _counters.append(Counter(model, column, catch_up))


def counters() -> list[Counter]:
    """Returns the counters that `keep_ahead` declared, and those of the resources."""
    resources = registry.resources.values()
    return _counters + [Counter(resource.model, column) for resource in resources for column in resource.rules.counters]


def tell_after_restore(words: str, *, tables: tuple[type[models.Model], ...], sql: str) -> None:
    """Declares something that `restore` must tell of. The arguments are those of `Aftermath`."""
    aftermaths.append(Aftermath(words, tables, sql))
