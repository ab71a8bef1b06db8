"""The definitions, in the form in which pages and files take them."""

from typing import Any

from folio_storage.records import restoring
from folio_storage.records.custom import CustomValue, CustomValues, Entry
from folio_storage.records.history import DELETED, events_of
from folio_storage.records.registry import resource_for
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
    """Without an entity type they are a template's, which has both kinds and neither demands nor suggests a value."""
    fields = list(CustomField.objects.order_by("-entity_type", "position", "id"))
    labels = {field.id: field.labels for field in fields}
    if with_former:
        for event in events_of(CustomField).order_by("-pgh_id"):
            former = restoring.as_record(resource_for(CustomField), event)
            labels[former.id] = former.labels | labels.get(former.id, {})
            if event.pgh_label == DELETED and all(field.key != former.key for field in fields):
                fields.append(former)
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
        }
    )


def _suggested(field: CustomField) -> Any:
    if field.type == Type.CHECKBOX:
        return (field.checkbox_field or {}).get("default") or None
    chosen = [option["id"] for option in field.options if option["default"]]
    return (chosen if field.takes_several else chosen[0]) if chosen else None
