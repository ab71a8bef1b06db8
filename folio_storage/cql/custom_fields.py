"""Clauses on the values of custom fields, as FOLIO's screens put them. A value's own form says what it is."""

import re
from dataclasses import replace

from folio_storage.cql.conditions import OPERATORS, match
from folio_storage.cql.fields import Field, text_field
from folio_storage.cql.tree import Clause
from folio_storage.database.expressions import Fold, Sql, any_of, condition

_within_text = re.compile(r"\*(opt_[0-9]+)\*", re.IGNORECASE).fullmatch
_day_and_time = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})T([0-9:.]+)(Z|[+-][0-9:]+)?").fullmatch
AFTER_MIDNIGHT = {"<": "<=", "<=": "<=", ">": ">", ">=": ">"}


def match_custom(field: Field, clause: Clause) -> Sql:
    if clause.modifiers.number:
        return match(field, clause)
    if clause.relation == "<>":
        return condition("NOT {}", match_custom(field, replace(clause, relation="==")))
    if clause.relation == "==" and (option := _within_text(clause.term)):
        return condition("{} ~ {}", Fold(field.text), f"{option[1].lower()}(?![0-9])")  # opt_1 is not opt_10.
    matches = match(field, clause)
    if clause.relation == "==":
        matches = any_of(matches, _has_item(field, clause))
    if instant := _day_and_time(clause.term):
        return _on_days(field, clause.relation, instant[1], is_midnight=not instant[2].strip("0:."), otherwise=matches)
    return matches


def _has_item(field: Field, clause: Clause) -> Sql:
    """The condition that an item of a list matches, as one query must find a lone value and a list alike."""
    template = (
        "CASE WHEN jsonb_typeof({}) = 'array' THEN EXISTS (SELECT FROM jsonb_array_elements_text({}) item WHERE {})"
        " ELSE false END"
    )
    return condition(template, field.json, field.json, match(text_field(Sql("item")), clause))


def _on_days(field: Field, relation: str, day: str, *, is_midnight: bool, otherwise: Sql) -> Sql:
    """Compares a stored day as its own midnight, in whichever zone the term is. As text it would come before it."""
    operator = (OPERATORS if is_midnight else AFTER_MIDNIGHT).get(relation)
    if operator is None:
        return otherwise
    template = f"CASE WHEN {{}} ~ {{}} THEN {{}} {operator} {{}} ELSE {{}} END"
    return condition(template, field.text, "^[0-9]{4}-[0-9]{2}-[0-9]{2}$", field.value, day, otherwise)
