"""Conditions on text: whole, by pattern, and by words. PostgreSQL folds terms just as it folds what is stored."""

from typing import Any

from folio_storage.cql import terms
from folio_storage.cql.tree import Modifiers
from folio_storage.database.expressions import (
    FALSE,
    TRUE,
    Fold,
    Parameter,
    Sql,
    Words,
    all_of,
    any_of,
    concatenated,
    condition,
)


def folded(text: Any, modifiers: Modifiers) -> Any:
    text = Parameter(text) if isinstance(text, str) else text
    if modifiers.respect_case:
        return text if modifiers.respect_accents else Sql("folio_unaccent({})", text)
    return Sql("lower(normalize({}))", text) if modifiers.respect_accents else Fold(text)


def in_code_point_order(text: Any, modifiers: Modifiers) -> Any:
    return Sql('{} COLLATE "C"', folded(text, modifiers))


def is_present(text: Any) -> Any:
    return condition("{} IS NOT NULL", text)


def matches_whole(text: Any, term: str, modifiers: Modifiers) -> Any:
    if (exact := terms.literal(term)) is not None:
        return condition("{} = {}", folded(text, modifiers), folded(exact, modifiers))
    # Folding comes before escaping, as it can turn another character into a % or _.
    pieces = [
        piece.value if isinstance(piece, terms.Wildcard) else Sql("folio_like_literal({})", folded(piece, modifiers))
        for piece in terms.pattern(term)
    ]
    return condition("{} LIKE {}", folded(text, modifiers), concatenated(*pieces))


def matches_words(text: Any, relation: str, term: str) -> Any:
    term = terms.tidied(term)
    if term == "*":
        return TRUE
    if not term:
        return is_present(text)
    chunks = terms.chunks(term)
    if not chunks:
        return FALSE
    if relation in ("=", "adj"):
        return _has_phrase(text, chunks)
    return (all_of if relation == "all" else any_of)(*(_has_phrase(text, [chunk]) for chunk in dict.fromkeys(chunks)))


def _has_phrase(text: Any, chunks: list[terms.Chunk]) -> Any:
    if not any(chunk.is_prefix for chunk in chunks):
        phrase = Words(Parameter(" ".join(chunk.text for chunk in chunks)))
        return condition("strpos({}, nullif({}, ' ')) > 0", Words(text), phrase)
    # Words are letters and digits alone, so they mean nothing else in a regular expression.
    runs = [
        Sql("replace(ltrim({}), ' ', {})", Words(Parameter(chunk.text)), "[^ ]* " if chunk.is_prefix else " ")
        for chunk in chunks
    ]
    return condition("{} ~ {}", Words(text), concatenated(" ", *runs))
