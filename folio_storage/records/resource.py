"""The one declaration from which a resource's endpoints, validation, search, pages and files follow."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db.models import QuerySet

from folio_storage.records import timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.fields import type_of
from folio_storage.records.layout import Column, Document, Layout
from folio_storage.records.models import Record

R = TypeVar("R", bound=Record)


@dataclass(slots=True)
class Change(Generic[R]):
    """One record on its way into the database."""

    record: R
    is_new: bool
    expected_version: int | None = None
    stored: R | None = None  # What it replaces, read under lock before the rules run.


@dataclass(eq=False, kw_only=True)
class Resource(Generic[R]):
    model: type[R]
    path: str
    noun: str  # In messages: "unit not found".
    key: str  # Of the list in a collection.
    plural: str = ""
    count_key: str = "totalRecords"
    named_by: str = ""  # The column that people know a record by, and may give in place of its id.

    # The document.
    snake_case: bool = False
    renamed: Mapping[str, str] = field(default_factory=dict)  # Columns whose name is not their camelCase.
    has_metadata: bool = True
    requires_version: bool = False
    zone: str = timestamps.OFFSET

    # Errors, where FOLIO's modules differ from one another.
    conflict_status: tuple[int, int] = (400, 400)  # A duplicate or a missing parent, on POST and on PUT.
    unique_error: tuple[str, str] | None = None  # The entity and field of a `uniqueField…` error on POST.
    errors_follow_accept: bool = False

    # Search.
    absent_means: Mapping[str, Any] = field(default_factory=dict)

    # Rules across records. They run inside the write's transaction, with its locks held.
    before_save: Callable[[Sequence[Change[R]], Actor], None] | None = None
    after_save: Callable[[Sequence[Change[R]], Actor], None] | None = None
    before_delete: Callable[[Sequence[R], Actor], None] | None = None

    reference_data: Sequence[Document] = ()

    def __post_init__(self) -> None:
        self.plural = self.plural or f"{self.noun}s"

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @cached_property
    def layout(self) -> Layout:
        columns = tuple(
            Column(
                self.renamed.get(one.attname) or (one.attname if self.snake_case else _camel_case(one.attname)),
                one.attname,
                type_of(one),
                required=not one.null and not one.has_default(),
            )
            for one in self.model._meta.concrete_fields
            if one.editable
        )
        return Layout(self.model, columns, self.has_metadata, self.requires_version, self.zone)

    def build(self, document: Document) -> R:
        return self.layout.build(document)  # type: ignore[return-value]

    def document(self, record: Any) -> Document:
        return self.layout.document(record)

    def wire_name(self, attname: str) -> str:
        return next(column.name for column in self.layout.columns if column.attname == attname)

    def readable(self, actor: Actor) -> QuerySet[R]:
        """The records that exist as far as this actor is concerned."""
        return self.model._default_manager.all()

    def permits(self, actor: Actor, operation: Operation) -> bool:
        return actor.may(operation, self.model)


def _camel_case(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)
