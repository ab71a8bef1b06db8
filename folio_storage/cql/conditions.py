"""One clause on one field, as an ORM condition. It is null or false where the field is missing."""

import re
from collections.abc import Callable
from decimal import Decimal

from folio_storage.cql import terms, text
from folio_storage.cql.fields import Field
from folio_storage.cql.tree import Clause, QueryError
from folio_storage.database.expressions import FALSE, Operand, Sql, condition
from folio_storage.records import timestamps
from folio_storage.records.errors import shown
from folio_storage.records.schema import types

LOWEST_ID = "00000000-0000-0000-0000-000000000000"
HIGHEST_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff"
WORD_RELATIONS = ("all", "any", "adj")
EQUALITIES = ("=", "==", "<>")
OPERATORS = {"=": "=", "==": "=", "<>": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
JUST_BEFORE = {"<": "<", "<=": "<", ">": ">=", ">=": ">="}
_is_period = re.compile(r"[0-9]{4}(-[0-9]{2}){0,2}").fullmatch

WITH_THOUSANDS = r"^-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$"  # Any other comma is a decimal one.


def match(field: Field, clause: Clause) -> Sql:
    if field.is_key:
        return _match_key(field, clause)
    modifiers = clause.modifiers
    if clause.relation in WORD_RELATIONS:
        return _match_text(field, clause)
    if modifiers.number:
        return _compare(as_number(field), clause.relation, _number(clause))
    as_text = modifiers.string or modifiers.respect_case or modifiers.respect_accents
    by_type = None if as_text else BY_TYPE.get(type(field.type))
    return (by_type and by_type(field, clause)) or _match_text(field, clause)


def as_number(field: Field) -> Operand:
    if isinstance(field.type, types.Integer | types.Number):
        return field.value
    if field.may_have_commas:
        comma = Sql("CASE WHEN {} ~ {} THEN '' ELSE '.' END", field.text, WITH_THOUSANDS)
        return Sql("folio_number(translate({}, ', ', {}))", field.text, comma)
    return Sql("folio_number({})", field.text)


def _compare(value: Operand, relation: str, term: object) -> Sql:
    return condition(f"{{}} {OPERATORS[relation]} {{}}", value, term)


def _match_text(field: Field, clause: Clause) -> Sql:
    relation, term, modifiers = clause.relation, clause.term, clause.modifiers
    if relation == "=" or relation in WORD_RELATIONS:
        return text.matches_words(field, relation, term)
    if relation in EQUALITIES:
        matches = text.matches_whole(field, term, modifiers)
        return matches if relation == "==" else condition("NOT {}", matches)
    bound = text.folded(terms.unescaped(term), modifiers)
    return _compare(text.in_code_point_order(field.text, modifiers), relation, bound)


def _match_key(field: Field, clause: Clause) -> Sql:
    relation, term = clause.relation, clause.term.lower()
    if relation in WORD_RELATIONS or clause.modifiers.given:
        raise QueryError(f"{shown(clause.index)} is a key, which takes neither word relations nor modifiers")
    if types.is_uuid(term):
        return _compare(field.value, relation, term)
    if relation not in EQUALITIES:
        raise QueryError(f"{shown(clause.index)} can only be compared with a whole UUID, not {shown(clause.term)}")
    if not term:
        return FALSE if relation == "==" else text.is_present(field.value)
    prefix = term.rstrip("*")
    if "*" in prefix:
        raise QueryError(f"{shown(clause.index)} is a key, so a * can only come last")
    lowest, highest = prefix + LOWEST_ID[len(prefix) :], prefix + HIGHEST_ID[len(prefix) :]
    if prefix == term or not types.is_uuid(lowest):
        return text.is_present(field.value) if relation == "<>" else FALSE
    return condition(f"{{}} {'NOT ' * (relation == '<>')}BETWEEN {{}} AND {{}}", field.value, lowest, highest)


def _number(clause: Clause) -> Decimal:
    if not types.is_number(clause.term.strip()):
        raise QueryError(f"{shown(clause.index)} is compared as a number, which {shown(clause.term)} is not")
    return Decimal(clause.term)


# Each of the following answers a term of the field's own type, which lets an index help, or leaves it to be text.


def _match_number(field: Field, clause: Clause) -> Sql | None:
    if clause.relation in EQUALITIES and not types.is_number(clause.term):
        return None
    return _compare(field.value, clause.relation, _number(clause))


def _match_anything(field: Field, clause: Clause) -> Sql | None:
    if not types.is_number(clause.term):
        return None
    as_number_too = _compare(as_number(field), clause.relation, _number(clause))
    template = "CASE WHEN jsonb_typeof({}) = 'number' THEN {} ELSE {} END"
    return condition(template, field.json, as_number_too, _match_text(field, clause))


def _match_timestamp(field: Field, clause: Clause) -> Sql | None:
    relation, term = clause.relation, clause.term
    if _is_period(term):
        if relation in EQUALITIES:
            return None
        relation, term = JUST_BEFORE[relation], (term + "-01-01")[:10]
    instant = timestamps.parse(term)
    return _compare(field.value, relation, timestamps.text(instant)) if instant else None


def _match_uuid(field: Field, clause: Clause) -> Sql | None:
    return _compare(field.value, clause.relation, clause.term.lower()) if types.is_uuid(clause.term) else None


def _match_choice(field: Field, clause: Clause) -> Sql | None:
    choices = list(field.type.choices) if isinstance(field.type, types.Choice) else ["true", "false"]
    term = clause.term.lower()
    chosen = [choice for choice in choices if choice.lower() == term]
    # With =, `Instance` also finds `Instance, Holding`.
    is_part_of_another = clause.relation == "=" and sum(term in choice.lower() for choice in choices) > 1
    if not chosen or is_part_of_another or clause.relation not in EQUALITIES:
        return None
    return _compare(field.value, clause.relation, chosen[0])


def _match_list(field: Field, clause: Clause) -> Sql | None:
    if field.json is not None:
        return None
    if clause.term == "[]" and clause.relation in ("==", "<>"):
        return _compare(field.value, clause.relation, "{}")
    is_ids = isinstance(field.type, types.List) and isinstance(field.type.item, types.Uuid)
    if is_ids and clause.relation == "=" and types.is_uuid(clause.term):
        return condition("{} @> {}::uuid[]", field.value, [clause.term])
    return None


BY_TYPE: dict[type, Callable[[Field, Clause], Sql | None]] = {
    types.Integer: _match_number,
    types.Number: _match_number,
    types.Anything: _match_anything,
    types.Timestamp: _match_timestamp,
    types.Uuid: _match_uuid,
    types.Choice: _match_choice,
    types.Boolean: _match_choice,
    types.List: _match_list,
}
