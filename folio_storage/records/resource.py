"""The one declaration from which a resource's endpoints, validation, search, pages and files follow."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Generic
from uuid import UUID

from django.db.models import F, QuerySet

from folio_storage.database.expressions import FALSE, Sql, any_of, condition, negated
from folio_storage.records import tables, timestamps, types
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, R
from folio_storage.records.composite import Composite
from folio_storage.records.custom import CustomValues, Definitions
from folio_storage.records.errors import Fault, Invalid, Kind
from folio_storage.records.fields import type_of
from folio_storage.records.folio_forms import Announcement, EarlierForm
from folio_storage.records.layout import Column, Document, Layout
from folio_storage.records.models import Record
from folio_storage.records.passwords import without_passwords
from folio_storage.records.workflow import Workflow


class Protection:
    """Keeps some of a resource's records from some actors."""

    columns: tuple[str, ...] = ()  # Those that decide who may.

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        """Conditions on a record, any one of which puts it out of the actor's reach."""
        raise NotImplementedError

    def is_orphaned(self) -> Sql:
        """The condition that what protected a deleted record, other than a parent, has been deleted too."""
        return FALSE

    def deciding_values(self, record: Record) -> object:
        """What must stay the same for the record to stay under the same protection."""
        return [getattr(record, column) for column in self.columns]


@dataclass(eq=False, kw_only=True)
class Resource(Generic[R]):
    """A kind of record: its model, its address, its names and its rules. Only the first four fields are required."""

    model: type[R]
    path: str
    noun: str  # In messages: "unit not found".
    key: str  # Of the list in a collection.
    plural: str = ""

    # How people know a record.
    named_by: str = ""  # The column with its name, which they may give in place of its id.
    coded_by: str = ""  # The column with a short code, which may also stand in for its id.
    kind: str = ""  # What `refers_to` calls it, where that is a word such as "vendor".
    retired_by: str = ""  # The column that says it is no longer for use in new records.
    retired_as: str | bool = True  # The value with which it says so.

    # What it starts with.
    when_new: Document = field(default_factory=dict)  # Required fields that a person need not give.
    reference_data: Sequence[Document] = ()  # The records of a new tenant.
    custom_fields: Definitions | None = None  # Where a library may add fields of its own.

    # Who may reach it.
    protection: Protection | None = None
    is_served: bool = True  # Whether the API has it.

    # The storage rules, for every write. They run inside its transaction, with its locks held.
    before_save: Callable[[Sequence[Change[R]], Actor], None] | None = None
    after_save: Callable[[Sequence[Change[R]], Actor], None] | None = None
    before_delete: Callable[[Sequence[R], Actor], None] | None = None
    counters: tuple[str, ...] = ()  # Columns that hand out numbers, which no write takes back.
    takes_along: tuple[type, ...] = ()  # The models whose records `before_delete` deletes with one of these.

    # The library's rules, for what people do.
    workflow: Workflow[R] = field(default_factory=Workflow)

    # Search.
    relations: Mapping[str, str] = field(default_factory=dict)  # A prefix, and the ORM path that it stands for.
    aliases: Mapping[str, str] = field(default_factory=dict)  # Other names for fields.
    combined: Mapping[str, Any] = field(default_factory=dict)  # Names for word searches, and the text behind each.
    subfields: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # A list's @ modifiers, default first.
    absent_means: Mapping[str, Any] = field(default_factory=dict)  # The value that a missing field is found by.
    ordered_by: tuple[str, ...] = ()  # Columns that settle ties and unsorted lists, before the id does.

    # Loading files.
    recognised_by: tuple[str, ...] = ()  # Columns that tell a record without its id, if no unique constraint does.
    filled_by_rules: tuple[str, ...] = ()  # Fields that keep their stored value when a loaded record lacks them.
    defines_fields: bool = False  # Whether its records give other resources new columns.
    before_load: Callable[[Sequence[Document], Actor], None] | None = None
    composite: Composite | None = None  # How a file may hold its children inside it.

    # All that follows is for matching FOLIO, whose resources differ from one another. A new one needs none of it.

    # FOLIO's documents.
    count_key: str = "totalRecords"
    snake_case: bool = False
    renamed: Mapping[str, str] = field(default_factory=dict)  # Columns whose name is not their camelCase.
    has_metadata: bool = True
    requires_version: bool = False
    zone: str = timestamps.OFFSET  # How its dates end.
    drops_passwords: bool = False
    batch_methods: tuple[str, ...] = ()  # Those of `<path>-batch`.
    batch_needs_count: bool = False

    # FOLIO's earlier releases.
    earlier_form: EarlierForm | None = None
    lost_fields: tuple[str, ...] = ()  # Those that only they have.
    upgraded: Callable[[Document], Document] | None = None  # Rewrites what they put differently, when it is loaded.

    # FOLIO's errors.
    conflict_status: tuple[int, int] = (400, 400)  # A duplicate or a missing parent, on POST and on PUT.
    unique_error: tuple[str, str] | None = None  # The entity and field of a `uniqueField…` error on POST.
    has_bare_errors: bool = False  # Whether a broken rule is answered with one error object, and not a list.
    errors_follow_accept: bool = False  # Whether a client that accepts only JSON gets text errors as JSON.
    optional_in_schema: tuple[str, ...] = ()  # References whose absence is a missing parent, not a schema fault.

    # Behind FOLIO's gateway. The interface is named after the path, and the permissions after that, unless given.
    is_foreign: bool = False  # Whether another module serves it there.
    interface: str = ""
    interface_version: str = "1.0"
    permission_stems: tuple[str, str] = ("", "")  # For the list, and for one record.
    reference_is_optional: bool = False  # Whether its reference data is loaded only with `loadReference`.
    announcement: Announcement | None = None

    def __post_init__(self) -> None:
        self.plural = self.plural or f"{self.noun}s"
        self.interface = self.interface or self.path.strip("/").replace("/", ".")

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @cached_property
    def layout(self) -> Layout:
        columns = tuple(
            Column(
                self.renamed.get(model_field.attname)
                or (model_field.attname if self.snake_case else _camel_case(model_field.attname)),
                model_field.attname,
                type_of(model_field),
                required=not (
                    model_field.null or model_field.has_default() or model_field.attname in self.optional_in_schema
                ),
            )
            for model_field in self.model._meta.concrete_fields
            if model_field.editable
        )
        return Layout(self.model, columns, self.has_metadata, self.requires_version, self.zone)

    @property
    def full_shape(self) -> types.Object:
        return self.layout.full_shape

    @cached_property
    def earlier_layout(self) -> Layout:
        form = self.earlier_form
        assert form
        columns = tuple(
            replace(
                column,
                name=form.renamed.get(column.attname, column.name),
                type=form.narrowed.get(column.attname, column.type),
            )
            for column in self.layout.columns
            if column.attname in form.columns
        )
        return Layout(self.model, columns, has_metadata=False, shows_version=False, zone=form.zone)

    @cached_property
    def former_names(self) -> dict[str, str]:
        """The earlier form's names for what today's form calls otherwise."""
        renamed = self.earlier_form.renamed if self.earlier_form else {}
        return {name: self.wire_name(attname) for attname, name in renamed.items()}

    def layout_of(self, record: Any) -> Layout:
        is_earlier = self.earlier_form and getattr(record, self.earlier_form.lacks) is None
        return self.earlier_layout if is_earlier else self.layout

    def build(self, document: Document) -> R:
        """An unsaved record, or `Invalid`."""
        if not self.earlier_form:
            return self.layout.build(without_passwords(document) if self.drops_passwords else document)
        marker = self.wire_name(self.earlier_form.lacks)
        if document.get(marker) is not None:
            return self.layout.build(self._in_todays_words(document))
        try:
            return self.earlier_layout.build(document)
        except Invalid as invalid:
            newer = [fault.path for fault in invalid.faults if fault.kind is Kind.UNKNOWN]
            if newer := [name for name in newer if name in self.layout.full_shape.members]:
                hint = Fault(Kind.MISSING, f"is required in a {self.noun} that has {', '.join(newer)}", path=marker)
                raise Invalid(
                    hint, *(fault for fault in invalid.faults if fault.path not in (marker, *newer))
                ) from None
            raise

    def in_its_generation(self, document: Document) -> Document:
        """Forms and sheets have one place for a renamed field, under today's name."""
        if not self.earlier_form or document.get(self.wire_name(self.earlier_form.lacks)):
            return document
        former = {name: former for former, name in self.former_names.items() if former not in document}
        return {former.get(name, name): value for name, value in document.items()}

    def _in_todays_words(self, document: Document) -> Document:
        for former, name in self.former_names.items():
            if former in document and document.get(name) in (None, document[former]):
                document = {key: value for key, value in document.items() if key != former} | {name: document[former]}
        return document

    def document(self, record: Any) -> Document:
        return self.layout_of(record).document(record)

    def is_same(self, record: R, other: R) -> bool:
        """In all that a client may set."""
        names = ("extras", *(column.attname for column in self.layout.columns))
        return all(getattr(record, name, None) == getattr(other, name, None) for name in names)

    def is_retired(self, record: R) -> bool:
        return bool(self.retired_by) and getattr(record, self.retired_by) == self.retired_as

    def retirement(self, is_retired: bool = True) -> Document:
        """The field that retires a record, or brings it back into use."""
        name = self.wire_name(self.retired_by)
        return {name: self.retired_as if is_retired else self.when_new.get(name)}

    def wire_name(self, attname: str) -> str:
        return self._wire_names[attname]

    @cached_property
    def _wire_names(self) -> dict[str, str]:
        return {column.attname: column.name for column in self.layout.columns}

    def custom_values(self, *, with_former: bool = False) -> CustomValues | None:
        """The library's own fields, as they are defined now."""
        return self.custom_fields(with_former=with_former) if self.custom_fields else None

    def readable(self, actor: Actor) -> QuerySet[R]:
        """The records that exist as far as this actor is concerned."""
        return self.within_reach(actor, Operation.READ)

    def count_for(self, actor: Actor, records: QuerySet[R]) -> int:
        """How many of the records the actor may know of."""
        return (records & self.readable(actor)).count() if self.permits(actor, Operation.READ) else 0

    def within_reach(self, actor: Actor, operation: Operation) -> QuerySet[R]:
        records = self.model._default_manager.all()
        barriers = self.barriers(actor, operation)
        return records.filter(*map(negated, barriers)) if barriers else records

    def barriers(self, actor: Actor, operation: Operation) -> list[Any]:
        return self.protection.barriers(actor, operation) if self.protection and not actor.unrestricted else []

    def out_of_reach(self, ids: Collection[UUID], actor: Actor, *operations: Operation) -> list[UUID]:
        """Those of the stored records that the actor is barred from, for any of the operations."""
        if not (ids and self.is_kept_from(actor)):
            return []
        statement = _barred_ids(self, operations)
        return [found for (found,) in statement.rows(actor, tables.uuid_array(ids))]

    def is_kept_from(self, actor: Actor) -> bool:
        """Whether any record could be out of the actor's reach."""
        return not actor.unrestricted and self._has_barriers

    @cached_property
    def _has_barriers(self) -> bool:
        return bool(self.barriers(tables.ANYONE, Operation.READ))

    def permits(self, actor: Actor, operation: Operation) -> bool:
        return actor.may(operation, self.model)


@cache
def _barred_ids(resource: Resource[Any], operations: tuple[Operation, ...]) -> tables.Statement:
    barriers = [barrier for operation in operations for barrier in resource.barriers(tables.ANYONE, operation)]
    is_asked_for = condition("{} = ANY({}::uuid[])", F("id"), tables.VALUE)
    return tables.Statement(resource.model._default_manager.filter(any_of(*barriers), is_asked_for).values("id"))


def in_turn(*rules: Callable[[Sequence[Change[R]], Actor], None]) -> Callable[[Sequence[Change[R]], Actor], None]:
    """Several storage rules as one."""

    def apply(changes: Sequence[Change[R]], actor: Actor) -> None:
        for rule in rules:
            rule(changes, actor)

    return apply


def _camel_case(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)
