"""Definitions of custom fields, and records that hold their values."""

from tests.support.samples import add

SHORT, LONG, DATE, CHECKBOX = "TEXTBOX_SHORT", "TEXTBOX_LONG", "DATE_PICKER", "SINGLE_CHECKBOX"
SELECT, TICKS, RADIO = "SINGLE_SELECT_DROPDOWN", "MULTI_SELECT_DROPDOWN", "RADIO_BUTTON"
ORDER, LINE = "purchase_order", "po_line"
HOLDERS = ("purchase-orders", "po-lines", "order-templates")


def definition(name, kind=SHORT, on=ORDER, /, options=("Cloth", "Paper", "Spiral"), text=None, **fields):
    document = {"name": name, "type": kind, "entityType": on}
    if kind in (SELECT, TICKS, RADIO):
        values = [{"value": option} if isinstance(option, str) else option for option in options]
        document["selectField"] = {"multiSelect": kind == TICKS, "options": {"values": values}}
    if kind == CHECKBOX:
        document["checkboxField"] = {}
    if text:
        document["textField"] = {"fieldFormat": text}
    return document | fields


def define(api, *described, **fields):
    return api.create("custom-fields", definition(*described, **fields))


def options_of(field):
    return {option["id"]: option["value"] for option in field["selectField"]["options"]["values"]}


def with_options(field, *options):
    """Each is the id of one that it has, or the label of one without an id."""
    labels = options_of(field)
    values = [{"id": one, "value": labels[one]} if one in labels else one for one in options]
    return field | {"selectField": definition("", field["type"], options=values)["selectField"]}


def holding(api, resource="purchase-orders", /, **values):
    """The address of a new record with these values."""
    return f"{resource}/{add(api, resource, customFields=values)['id']}"


def values_at(api, address):
    return api.get(address).get("customFields")
