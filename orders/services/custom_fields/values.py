"""What a record may hold in `customFields`. Only what a write adds or changes is judged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator, validate_email

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, R
from folio_storage.records.custom_fields import CUSTOM_FIELDS, is_carried_over, is_day, is_number
from folio_storage.records.errors import Fault, Invalid, Kind, Wording, shown
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.types import MOST_FAULTS
from orders.models import CustomField
from orders.models.custom_fields import SELECT_TYPES
from orders.services.custom_fields import locks
from orders.services.custom_fields.usage import HOLDERS

Type = CustomField.Type
LONGEST: dict[str, int] = {Type.SHORT_TEXT: 150, Type.LONG_TEXT: 1500}
MOST_QUOTED = 4000


@dataclass(slots=True)
class Duplication(Change[R]):
    """A new record that may have its original's values, whatever the definitions now say."""

    original: R | None = None


class Objection(NamedTuple):
    message: str  # FOLIO's.
    problem: str


def values_check(changes: Sequence[Change[Any]], actor: Actor) -> None:
    """Refuses values that do not fit their fields, if any are defined. A write that changes none costs no query."""
    judged = [(change, changed) for change in changes if (changed := changed_values(change)) != {}]
    if not judged:
        return
    locks.rely_on_definitions()
    fields = {field.key: field for field in CustomField.objects.all()}
    if not fields:
        return
    faults = [
        replace(fault, record_id=change.record.id) for change, changed in judged for fault in _faults(changed, fields)
    ]
    if faults:
        raise Invalid(*faults)


def changed_values(change: Change[Any]) -> Any:
    """What it adds or changes, by key. A template may hold something other than an object, which counts whole."""
    holder = HOLDERS[type(change.record)]
    values = holder.values_of(change.record)
    if values is None or is_carried_over(change):
        return {}
    before = holder.values_of(change.original if isinstance(change, Duplication) else change.stored)
    if not isinstance(values, dict):
        return {} if _is_same(values, before) else values
    before = before if isinstance(before, dict) else {}
    return {key: value for key, value in values.items() if not (key in before and _is_same(value, before[key]))}


def _is_same(value: object, other: object) -> bool:
    return bool(value == other) and isinstance(value, bool) == isinstance(other, bool)  # To Python, 1 is true.


def _faults(changed: object, fields: Mapping[str, CustomField]) -> list[Fault]:
    if not isinstance(changed, dict):
        return [Fault(Kind.TYPE, f"must be an object, not {shown(changed)}", changed, CUSTOM_FIELDS)]
    faults = []
    for key, value in changed.items():
        if key not in fields:
            wording = Wording(f"Custom field with refId {key} is not found", CUSTOM_FIELDS, key)
            problem = f"cannot hold {shown(key)}, as no custom field has that key"
            faults.append(Fault(Kind.RULE, problem, key, CUSTOM_FIELDS, wording=wording))
        elif objection := _objection(fields[key], value):
            wording = Wording(objection.message[:MOST_QUOTED], key, exact_json.dumps(value)[:MOST_QUOTED])
            faults.append(Fault(Kind.RULE, objection.problem, value, f"{CUSTOM_FIELDS}.{key}", wording=wording))
        if len(faults) >= MOST_FAULTS:
            break
    return faults


def _objection(field: CustomField, value: object) -> Objection | None:
    def wrong_type(json_type: str, in_words: str, given: object) -> Objection:
        message = f"Field with type {field.type} must be {json_type}"
        return Objection(message, f"must be {in_words}, not {shown(given)}")

    if field.type == Type.CHECKBOX:
        return None if isinstance(value, bool) else wrong_type("a boolean", "yes or no", value)
    if field.type == Type.SINGLE_SELECT and field.is_repeatable and not isinstance(value, list):
        return wrong_type("an array", "a list", value)
    items = value if field.takes_several and isinstance(value, list) else [value]
    for item in items:
        if not isinstance(item, str):
            return wrong_type("a string", "a single value" if isinstance(item, list) else "text", item)
        if objection := _objection_to_text(field, item):
            return objection
    return None


def _objection_to_text(field: CustomField, text: str) -> Objection | None:
    if field.type in SELECT_TYPES:
        labels = field.labels
        if text in labels:
            return None
        message = f"Field {field.key} can only have following values: [{', '.join(labels)}]"
        offered = ", ".join(map(repr, list(labels.values())[:10])) + (" and others" if len(labels) > 10 else "")
        return Objection(message, f"must be one of {offered}, not {shown(text)}")
    text_format = DAY if field.type == Type.DATE else FORMATS[field.text_format]
    if not text_format.accepts(text):
        return Objection(text_format.message.format(text), f"must be {text_format.meaning}, not {shown(text)}")
    longest = LONGEST.get(field.type, len(text))
    if len(text) > longest:
        problem = f"can have at most {longest} characters, not {len(text)}"
        return Objection(f"Maximum length of the value is {longest}", problem)
    return None


class Format(NamedTuple):
    accepts: Callable[[str], object]
    meaning: str
    message: str


def _passes(validator: Callable[[str], None]) -> Callable[[str], bool]:
    def passes(text: str) -> bool:
        try:
            validator(text)
        except ValidationError:
            return False
        return True

    return passes


DAY = Format(is_day, "a date such as 2026-03-01", "Invalid date format: {}")
FORMATS = {
    "TEXT": Format(str.strip, "some text", "Invalid Text format"),
    "EMAIL": Format(_passes(validate_email), "an email address", "Invalid Email format: {}"),
    "URL": Format(_passes(URLValidator(["http", "https"])), "an address with http:// or https://", "Invalid URL: {}"),
    "NUMBER": Format(is_number, "a number such as 12 or 1,000.5", "Invalid Number format: {}"),
}
