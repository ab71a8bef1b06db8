"""The definitions, in the form in which pages and files take them."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any
from uuid import UUID

from folio_storage.records.custom_fields import CustomValue, CustomValues, Entry, Tenure
from folio_storage.records.history import DELETED, events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import restores
from orders.models import CustomField

Type = CustomField.Type
ENTRIES: dict[str, Entry] = {
    Type.SHORT_TEXT: Entry.TEXT,
    Type.LONG_TEXT: Entry.LONG_TEXT,
    Type.DATE: Entry.DATE,
    Type.CHECKBOX: Entry.CHECKBOX,
    Type.SINGLE_SELECT: Entry.SELECT,
    Type.MULTI_SELECT: Entry.TICKS,
    Type.RADIO: Entry.RADIO,
}


def described(entity_type: str | None, *, with_former: bool = False) -> CustomValues | None:
    """Returns an entity type's fields. Without one they are a template's: both kinds, none required or suggested."""
    fields = list(CustomField.objects.order_by("-entity_type", "position", "id"))
    labels = {field.id: field.labels for field in fields}
    tenures: list[Tenure] = []
    if with_former:
        live = set(labels)
        events = list(events_of(CustomField).order_by("pgh_id"))
        for event in reversed(events):
            former = restores.as_record(resource_for(CustomField), event)
            labels[former.id] = former.labels | labels.get(former.id, {})
            if all(field.id != former.id for field in fields):
                fields.append(_kept_apart(former, {field.key for field in fields}))
        tenures = list(_tenures(events, fields, live))
    if not fields:
        return None
    return CustomValues(
        {
            field.key: CustomValue(
                ENTRIES[field.type],
                labels[field.id],
                takes_several=field.takes_several,
                holds_numbers=field.text_format == "NUMBER",
                is_required=field.required and field.visible and field.type != Type.CHECKBOX and bool(entity_type),
                suggested=_suggested(field) if entity_type else None,
                help_text=field.help_text or "",
                group="" if entity_type else CustomField.Entity(field.entity_type).label,
                label=field.name.strip() or field.key,
                hidden=not field.visible,
            )
            for field in fields
            if entity_type in (None, field.entity_type)
        },
        tenures,
    )


def _kept_apart(deleted: CustomField, taken: Collection[str]) -> CustomField:
    """A deleted field, under a key and name of its own if another has taken its key."""
    while deleted.key in taken:
        deleted.ref_id, deleted.name = f"{deleted.key} (deleted)", f"{deleted.name} (deleted)"
    return deleted


def _tenures(events: Sequence[Any], fields: Sequence[CustomField], live: Collection[UUID]) -> Iterator[Tenure]:
    """Yields when each field took a key: when it was made, and whenever it was restored."""
    for field in fields:
        own = [event for event in events if event.id == field.id]
        yield Tenure(own[0].ref_id if own else field.key, field.created_date, field.key)
        states: list[Any] = [*own, field] if field.id in live else own
        for event, following in pairwise(states):
            if event.pgh_label == DELETED:
                yield Tenure(following.ref_id, following.updated_date, field.key)


def _suggested(field: CustomField) -> object:
    if field.type == Type.CHECKBOX:
        return (field.checkbox_field or {}).get("default") or None
    chosen = [option["id"] for option in field.options if option["default"]]
    if not chosen:
        return None
    return chosen if field.takes_several else chosen[0]
