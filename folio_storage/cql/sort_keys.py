"""One sort key, as the ORM expressions to order by."""

from folio_storage.cql.conditions import as_number
from folio_storage.cql.fields import Field
from folio_storage.cql.text import in_code_point_order
from folio_storage.cql.tree import Modifiers, QueryError
from folio_storage.database.expressions import Operand, Sql
from folio_storage.database.indexes import sort_key
from folio_storage.records.schema import types


def sort_values(field: Field, modifiers: Modifiers) -> list[Operand]:
    if modifiers.subfields:
        raise QueryError("a sort key takes no @ modifiers")
    if modifiers.number:
        return [as_number(field)]
    as_text = in_code_point_order(field.text, modifiers)
    match field.type:
        case types.Integer() | types.Number() if not modifiers.string:
            return [field.value]
        case types.Uuid() | types.Timestamp() | types.Boolean():
            return [field.value]
        case types.Anything() if not modifiers.string:
            return [Sql("CASE WHEN jsonb_typeof({}) = 'number' THEN {} END", field.json, as_number(field)), as_text]
    is_folded = not (modifiers.respect_case or modifiers.respect_accents)
    return [sort_key(field.text), as_text] if field.has_text_index and is_folded else [as_text]
