"""How a model's columns appear as a JSON document: the serializer, both ways."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any

from folio_storage.records import timestamps
from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.records.errors import Invalid
from folio_storage.records.history import Event
from folio_storage.records.models import OpenRecord, Record
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document

as_uuid = lru_cache(maxsize=8192)(uuid.UUID)  # A batch names the same parents again and again.


@dataclass(frozen=True)
class Column:
    name: str  # On the wire.
    attname: str  # On the model, and in its table.
    type: types.Type
    required: bool = False

    @cached_property
    def to_python(self) -> Callable[[Any], Any] | None:
        match self.type:
            case types.Uuid():
                return as_uuid
            case types.Timestamp():
                return datetime.fromisoformat
            case types.List(item=types.Uuid()):
                return lambda ids: [as_uuid(text) for text in ids]
        return None

    def to_json(self, value: Any, zone: str = timestamps.OFFSET) -> Any:
        if self.to_python is None:
            return value
        if isinstance(value, datetime):
            return timestamps.text(value, zone)
        return [str(item) for item in value] if isinstance(value, list) else str(value)


_USER = types.Uuid("person", any_version=True)
METADATA_COLUMNS = (
    Column("createdDate", "created_date", types.Timestamp(), required=True),
    Column("createdByUserId", "created_by_user_id", _USER),
    Column("createdByUsername", "created_by_username", types.TEXT),
    Column("updatedDate", "updated_date", types.Timestamp()),
    Column("updatedByUserId", "updated_by_user_id", _USER),
    Column("updatedByUsername", "updated_by_username", types.TEXT),
)
VERSION = types.Integer()
OTHER_PROPERTIES = "otherProperties"  # Where forms and sheets put what an open record's schema does not name.


def shape_of(columns: Iterable[Column], *, open: bool = False) -> types.Object:
    columns = list(columns)
    required = tuple(column.name for column in columns if column.required)
    return types.Object({column.name: column.type for column in columns}, required, open)


METADATA = shape_of(METADATA_COLUMNS)


@dataclass(frozen=True, eq=False)
class Layout:
    """A resource's columns, with the means to build a record from a document, and a document from a record."""

    model: type[Record]
    columns: tuple[Column, ...]
    has_metadata: bool
    shows_version: bool
    zone: str

    @cached_property
    def is_open(self) -> bool:
        return issubclass(self.model, OpenRecord)

    @cached_property
    def shape(self) -> types.Object:
        """What a client may set."""
        return shape_of(self.columns, open=self.is_open)

    @cached_property
    def full_shape(self) -> types.Object:
        """What a client gets back."""
        members = dict(self.shape.members)
        if self.shows_version:
            members["_version"] = VERSION
        if self.has_metadata:
            members["metadata"] = METADATA
        return types.Object(members, self.shape.required, self.is_open)

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def _blank(self) -> dict[str, None]:
        return dict.fromkeys(field.attname for field in self.model._meta.concrete_fields)

    def build(self, document: Document) -> Any:
        """Returns an unsaved record, or raises `Invalid`. What belongs to the server is left for the write."""
        if "_version" in document or "metadata" in document:
            ignored = ("_version", "metadata") if self.has_metadata else ("_version",)
            document = {name: value for name, value in document.items() if name not in ignored}
        values: dict[str, Any] = self._blank | ({"extras": {}} if self.is_open else {})
        for name, value in self.shape.clean(document).items():
            if column := self._by_name.get(name):
                values[column.attname] = column.to_python(value) if column.to_python else value
            else:
                values["extras"][name] = value
        values["id"] = values["id"] or uuid.uuid4()
        return self.model.from_columns(values)

    def document(self, record: Any) -> Document:
        document = _document(record, self.columns, self.zone)
        if self.shows_version:
            document["_version"] = record.version
        if self.has_metadata:
            document["metadata"] = _document(record, METADATA_COLUMNS, timestamps.OFFSET)
        return document | record.extras if self.is_open else document


def take_metadata(record: Record, metadata: Any) -> None:
    """Gives a record the metadata that it had elsewhere."""
    try:
        cleaned = {"createdByUserId": str(SYSTEM_USER_ID)} | METADATA.clean(metadata)
    except Invalid as invalid:
        raise Invalid(*invalid.under("metadata")) from None
    for column in METADATA_COLUMNS:
        value = cleaned.get(column.name)
        setattr(record, column.attname, column.to_python(value) if value and column.to_python else value)


def named_version(document: Document) -> int | None:
    try:
        return None if document.get("_version") is None else VERSION.clean(document["_version"])
    except Invalid as invalid:
        raise Invalid(*invalid.under("_version")) from None


def _document(record: Record | Event, columns: Iterable[Column], zone: str) -> Document:
    values = ((column, getattr(record, column.attname)) for column in columns)
    return {column.name: column.to_json(value, zone) for column, value in values if value is not None}
