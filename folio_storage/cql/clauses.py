"""A clause on one table: on a field, on a combined name, or on the items of a list."""

from dataclasses import replace
from typing import Any

from folio_storage.cql import standard_numbers, terms, text
from folio_storage.cql.conditions import EQUALITIES, WORD_RELATIONS, match
from folio_storage.cql.custom_fields import match_custom
from folio_storage.cql.fields import MISSING, Field, combined_field, combined_texts, find_field, text_field
from folio_storage.cql.tree import Clause, QueryError
from folio_storage.database.expressions import Operand, Sql, all_of, any_of, condition
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.errors import shown
from folio_storage.records.resource import Resource


def clause_condition(resource: Resource[Any], name: str, clause: Clause) -> tuple[Sql, bool]:
    """The condition, and whether the resource knows the name."""
    field = find_field(resource, name)
    if clause.modifiers.subfields:
        return _match_items(field or MISSING, resource.search.subfields.get(name, ()), clause), True
    if _is_word_search(clause) and terms.tidied(clause.term):
        words = combined_field(resource, name) if name in combined_texts(resource) else None
        numbers = getattr(resource.model, "STANDARD_NUMBERS", {}).get(name)
        if numbers and not text.is_literal(clause.relation, clause.term) and (searched := words or field):
            return _match_words_or_numbers(searched, numbers, clause.relation, clause.term), True
        if words:
            return text.matches_words(words, clause.relation, clause.term), True
    if field and resource.custom_fields and name.startswith(f"{CUSTOM_FIELDS}."):
        return match_custom(field, clause), True
    return match(field or MISSING, clause), field is not None


def _is_word_search(clause: Clause) -> bool:
    return clause.relation in WORD_RELATIONS or (clause.relation == "=" and not clause.modifiers.number)


def _match_words_or_numbers(field: Field, numbers: Operand, relation: str, term: str) -> Sql:
    """An ISBN or ISSN in the term also finds its other spellings among `numbers`."""
    bare = term.replace("*", "")
    if standard_numbers.is_number(bare):
        has_number = condition("{} && {}::text[]", numbers, standard_numbers.spellings_of(bare))
        return any_of(text.matches_words(field, relation, term), has_number)
    chunks = [chunk.text for chunk in terms.chunks(terms.tidied(term))] if relation in ("all", "any") else []
    numbered = [chunk for chunk in chunks if standard_numbers.is_number(chunk.rstrip("*"))]
    if not numbered or len(chunks) == 1:
        return text.matches_words(field, relation, term)
    parts = [_match_words_or_numbers(field, numbers, relation, chunk) for chunk in numbered]
    if others := " ".join(chunk for chunk in chunks if chunk not in numbered):
        parts.append(text.matches_words(field, relation, others))
    return all_of(*parts) if relation == "all" else any_of(*parts)


def _match_items(field: Field, declared: tuple[str, ...], clause: Clause) -> Sql:
    """One item must match the term in a `/@name`, and have the phrase of each `/@name=value`."""
    members = {name.lower(): text_field(Sql("item ->> {}", name)) for name in declared}
    for name, _ in clause.modifiers.subfields:
        if name not in members:
            takes = ", ".join(f"@{member}" for member in declared) or "no @ modifiers"
            raise QueryError(f"{shown(clause.index)} takes {takes}, not {shown('@' + name)}")
    plain = replace(clause, modifiers=replace(clause.modifiers, subfields=()))
    if not _is_word_search(clause) and (clause.modifiers.number or clause.relation not in EQUALITIES):
        return match(field, plain)
    searched = [name for name, value in clause.modifiers.subfields if value is None] or [declared[0].lower()]
    on_item = all_of(
        any_of(*(match(members[name], plain) for name in searched)),
        *(text.matches_words(members[name], "adj", value) for name, value in clause.modifiers.subfields if value),
    )
    return condition("EXISTS (SELECT FROM jsonb_array_elements({}) item WHERE {})", field.json, on_item)
