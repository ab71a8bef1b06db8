"""The one declaration from which a resource's endpoints, validation, search, pages and files follow."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Generic
from uuid import UUID

from django.db.models import F, Field, QuerySet

from folio_storage.database.expressions import Sql, any_of, condition, negated
from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import R
from folio_storage.records.custom_fields import CustomValues, Definitions
from folio_storage.records.errors import Fault, Invalid, Kind
from folio_storage.records.fields import type_of
from folio_storage.records.layout import Column, Layout
from folio_storage.records.models import Record
from folio_storage.records.options import (
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    Protection,
    PullOptions,
    Retirement,
    SearchOptions,
    StorageRules,
    WireForm,
)
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, without_passwords


@dataclass(frozen=True, eq=False, kw_only=True)
class Resource(Generic[R]):
    """A kind of record: its model, its address, its names and its options. Only the first four fields are required."""

    model: type[R]
    path: str
    noun: str  # In messages: "unit not found".
    key: str  # Of the list in a collection.
    plural: str = ""

    # How people know a record.
    named_by: str = ""  # The column with its name, which they may give in place of its id.
    coded_by: str = ""  # The column with a short code, which may also stand in for its id.
    kind: str = ""  # What `refers_to` calls it, where that is a word such as "vendor".
    retirement: Retirement | None = None

    # What it starts with.
    when_new: Document = field(default_factory=dict)  # Required fields that a person need not give.
    reference_data: Sequence[Document] = ()  # The records of a new tenant.
    custom_fields: Definitions | None = None  # Where a library may add fields of its own.

    # Who may reach it.
    protection: Protection | None = None
    is_served: bool = True  # Whether the API has it.

    # Each group is described in `options.py`.
    rules: StorageRules[R] = field(default_factory=StorageRules)
    search: SearchOptions = field(default_factory=SearchOptions)
    loading: LoadOptions = field(default_factory=LoadOptions)
    pull: PullOptions = field(default_factory=PullOptions)
    wire: WireForm = field(default_factory=WireForm)
    errors: ErrorForm = field(default_factory=ErrorForm)
    gateway: GatewayOptions = field(default_factory=GatewayOptions)

    def __post_init__(self) -> None:
        object.__setattr__(self, "plural", self.plural or f"{self.noun}s")

    @property
    def interface(self) -> str:
        """The id of the interface that serves it inside FOLIO."""
        return self.gateway.interface or self.path.strip("/").replace("/", ".")

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @cached_property
    def layout(self) -> Layout:
        fields = [model_field for model_field in self.model._meta.concrete_fields if model_field.editable]
        return Layout(
            self.model,
            tuple(map(self._column, fields)),
            has_metadata=self.wire.has_metadata,
            shows_version=self.wire.requires_version,
            zone=self.wire.zone,
        )

    def _column(self, model_field: Field) -> Column:
        attname = model_field.attname
        usual_name = attname if self.wire.snake_case else _camel_case(attname)
        is_optional = model_field.null or model_field.has_default() or attname in self.errors.optional_in_schema
        return Column(
            self.wire.renamed.get(attname, usual_name), attname, type_of(model_field), required=not is_optional
        )

    @property
    def full_shape(self) -> types.Object:
        return self.layout.full_shape

    @cached_property
    def earlier_layout(self) -> Layout:
        form = self.wire.earlier_form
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
        renamed = self.wire.earlier_form.renamed if self.wire.earlier_form else {}
        return {name: self.wire_name(attname) for attname, name in renamed.items()}

    def layout_of(self, record: Record) -> Layout:
        is_earlier = self.wire.earlier_form and getattr(record, self.wire.earlier_form.lacks) is None
        return self.earlier_layout if is_earlier else self.layout

    def build(self, document: Document) -> R:
        """Returns an unsaved record, or raises `Invalid`."""
        if not self.wire.earlier_form:
            return self.layout.build(without_passwords(document) if self.wire.drops_passwords else document)
        marker = self.wire_name(self.wire.earlier_form.lacks)
        if document.get(marker) is not None:
            return self.layout.build(self._in_todays_words(document))
        try:
            return self.earlier_layout.build(document)
        except Invalid as invalid:
            unknown = [fault.path for fault in invalid.faults if fault.kind is Kind.UNKNOWN]
            newer = [name for name in unknown if name in self.layout.full_shape.members]
            if not newer:
                raise
            hint = Fault(Kind.MISSING, f"is required in a {self.noun} that has {', '.join(newer)}", path=marker)
            others = [fault for fault in invalid.faults if fault.path not in (marker, *newer)]
            raise Invalid(hint, *others) from None

    def in_its_generation(self, document: Document) -> Document:
        """Gives a document of the earlier form its former names, as forms and sheets have only today's."""
        if not self.wire.earlier_form or document.get(self.wire_name(self.wire.earlier_form.lacks)):
            return document
        former = {name: former for former, name in self.former_names.items() if former not in document}
        return {former.get(name, name): value for name, value in document.items()}

    def _in_todays_words(self, document: Document) -> Document:
        for former, name in self.former_names.items():
            if former in document and document.get(name) in (None, document[former]):
                document = {key: value for key, value in document.items() if key != former} | {name: document[former]}
        return document

    def document(self, record: Record) -> Document:
        return self.layout_of(record).document(record)

    def is_same(self, record: R, other: R) -> bool:
        """Whether two records agree in all that a client may set."""
        names = ("extras", *(column.attname for column in self.layout.columns))
        return all(getattr(record, name, None) == getattr(other, name, None) for name in names)

    def is_retired(self, record: R) -> bool:
        return self.retirement is not None and getattr(record, self.retirement.column) == self.retirement.value

    def retiring_fields(self, *, is_retired: bool) -> Document:
        """The field that retires a record, or brings it back into use."""
        assert self.retirement
        name = self.wire_name(self.retirement.column)
        return {name: self.retirement.value if is_retired else self.when_new.get(name)}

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

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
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


def _camel_case(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)
