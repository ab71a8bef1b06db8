"""What a definition must be like. Each fault has FOLIO's message for programs, and a plain one for people."""

from collections.abc import Iterator

from folio_storage.records.errors import Fault, Kind, RuleBroken, Wording
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import exact_json
from orders.models import CustomField
from orders.models.custom_fields import BLOCKS, SELECT_TYPES

Type = CustomField.Type
OPTIONS = "selectField.options.values"
LONGEST_NAME, LONGEST_HELP, LONGEST_OPTION = 65, 100, 100
MOST_OPTIONS, MOST_RADIO_BUTTONS = 200, 5


class Breach(RuleBroken):
    """A definition breaks a rule. The API answers with its first fault alone."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__("-1", *faults)


def breach(message: str, problem: str = "", path: str = "", *, about: tuple[str, object] | None = None) -> Fault:
    """Returns a fault with FOLIO's message. `about` is the error's parameter, and the offending value."""
    wording = Wording(message, about[0], exact_json.dumps(about[1])) if about else Wording(message)
    return Fault(Kind.RULE, problem or message, path=path, wording=wording)


def breaches(field: CustomField, stored: CustomField | None) -> Iterator[Fault]:
    for path, text, longest in ("name", field.name, LONGEST_NAME), ("helpText", field.help_text, LONGEST_HELP):
        if len(text or "") > longest:
            message = f"The '{path}' length cannot be more than {longest}"
            yield breach(message, f"can have at most {longest} characters", path)
    yield from _of_blocks(field)
    if field.type in SELECT_TYPES and field.select_field:
        yield from _of_options(field, is_multiple=field.select_field["multiSelect"])
    if stored:
        yield from _of_change(field, stored)


def _of_blocks(field: CustomField) -> Iterator[Fault]:
    resource = resource_for(CustomField)
    kind = Type(field.type).label.lower()
    foreign = [block for block, types in BLOCKS.items() if field.type not in types]
    for column in resource.layout.columns:
        if column.name in foreign and getattr(field, column.attname) is not None:
            allowed = ", ".join(name for name in resource.full_shape.members if name not in foreign)
            message = (
                f"Attribute {column.name} is not allowed, following attributes are allowed"
                f" for field of type {field.type} : [{allowed}]"
            )
            yield breach(message, f"is not for a field of the kind “{kind}”", column.name)
    if field.is_repeatable and field.type in (Type.CHECKBOX, Type.RADIO, Type.MULTI_SELECT):
        message = f"Repeatable is not supported by custom field of type {field.type}"
        yield breach(message, f"is not for a field of the kind “{kind}”", "isRepeatable")
    if field.type == Type.CHECKBOX and field.checkbox_field is None:
        message = f"The 'checkBox' property should be defined for '{field.type}' custom field type."
        yield breach(message, "is required", "checkboxField")
    if field.type in SELECT_TYPES and field.select_field is None:
        yield breach("The 'selectField' property should be defined", "is required", "selectField")


def _of_options(field: CustomField, *, is_multiple: bool) -> Iterator[Fault]:
    most = MOST_RADIO_BUTTONS if field.type == Type.RADIO else MOST_OPTIONS
    labels = [option["value"] for option in field.options]
    ids = [option["id"] for option in field.options if "id" in option]
    if not 1 <= len(labels) <= most:
        message = f"The options amount should be in range 1 - {most}"
        yield breach(message, f"can be at most {most}, not {len(labels)}" if labels else "are required", OPTIONS)
    if any(not label.strip() or len(label) > LONGEST_OPTION for label in labels):
        message = f"The option value cannot be blank or have more than {LONGEST_OPTION} length"
        yield breach(message, f"must each have 1 to {LONGEST_OPTION} characters", OPTIONS)
    if len(set(labels)) < len(labels):
        yield breach("Option values should be unique", "must differ from one another", OPTIONS)
    if len(set(ids)) < len(ids):
        yield breach("Option IDs should be unique", "must each have an id of their own", OPTIONS)
    if field.type != Type.MULTI_SELECT and sum(option["default"] for option in field.options) > 1:
        yield breach("The max defaults amount is 1", "can have only one that is chosen at first", OPTIONS)
    if is_multiple != (field.type == Type.MULTI_SELECT):
        wanted = str(not is_multiple).lower()
        yield breach(f"The 'multiSelect' property should be '{wanted}'", f"must be {wanted}", "selectField.multiSelect")


def _of_change(field: CustomField, stored: CustomField) -> Iterator[Fault]:
    """Refuses another type, format or entity type, as the values that records hold were judged by those."""
    fixed = (
        ("type", "type", "Type", field.type, stored.type),
        ("textField.fieldFormat", "format", "Format", field.text_format, stored.text_format),
        ("entityType", "entityType", "EntityType", field.entity_type, stored.entity_type),
    )
    for path, noun, name, new, old in fixed:
        if new != old:
            message = f"The {noun} of the custom field can not be changed: new{name} = {new}, old{name} = {old}"
            yield breach(message, "cannot be changed", path, about=(path.rpartition(".")[2], new))
