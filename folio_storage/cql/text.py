"""Conditions on text: whole, by pattern, and by words. PostgreSQL folds terms just as it folds what is stored."""

from typing import Any

from folio_storage.cql import terms
from folio_storage.cql.fields import Field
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
from folio_storage.database.indexes import Trigrams, sort_key

# What stands in a needle for the space around a word, where | is an unknown character.
WHOLE_WORDS, WORD_STARTS, WITHIN_WORDS = " ", "| ", "|"


def folded(text: Any, modifiers: Modifiers) -> Any:
    text = Parameter(text) if isinstance(text, str) else text
    if modifiers.respect_case:
        return text if modifiers.respect_accents else Sql("folio_unaccent({})", text)
    return Sql("lower(normalize({}))", text) if modifiers.respect_accents else Fold(text)


def in_code_point_order(text: Any, modifiers: Modifiers) -> Any:
    return Sql('{} COLLATE "C"', folded(text, modifiers))


def is_present(text: Any) -> Any:
    return condition("{} IS NOT NULL", text)


def matches_whole(field: Field, term: str, modifiers: Modifiers) -> Any:
    pattern, text = terms.pattern(term), folded(field.text, modifiers)
    literals = [piece for piece in pattern if isinstance(piece, str)]
    if is_exact := len(literals) == len(pattern):
        matches = condition("{} = {}", text, folded("".join(literals), modifiers))
    else:
        # Folding comes before escaping, as it can turn another character into a % or _.
        pieces = [
            piece.value
            if isinstance(piece, terms.Wildcard)
            else Sql("folio_like_literal({})", folded(piece, modifiers))
            for piece in pattern
        ]
        matches = condition("{} LIKE {}", text, concatenated(*pieces))
    if field.has_text_index and literals and pattern[0] == literals[0]:
        operator = "=" if is_exact else "^@"
        return all_of(condition(f"{{}} {operator} folio_sort_key({{}})", sort_key(field.text), literals[0]), matches)
    return _with_word_index(field, matches, [(piece, WITHIN_WORDS) for piece in literals])


def matches_words(field: Field, relation: str, term: str) -> Any:
    term = terms.tidied(term)
    if term == "*":
        return TRUE
    if not term:
        return is_present(field.text)
    chunks = terms.chunks(term)
    if not chunks:
        return FALSE
    if relation in ("=", "adj"):
        return _has_phrases(field, [chunks])
    alone = [[chunk] for chunk in dict.fromkeys(chunks)]
    return _has_phrases(field, alone) if relation == "all" else any_of(*(_has_phrases(field, [one]) for one in alone))


def _has_phrases(field: Field, phrases: list[list[terms.Chunk]]) -> Any:
    needles = [(chunk.text, WORD_STARTS if chunk.is_prefix else WHOLE_WORDS) for phrase in phrases for chunk in phrase]
    return _with_word_index(field, all_of(*(_has_phrase(field.text, phrase) for phrase in phrases)), needles)


def _with_word_index(field: Field, matches: Any, needles: list[tuple[str, str]]) -> Any:
    """Adds that the text has the needles' trigrams, or is too long to say."""
    if not (field.has_word_index and needles):
        return matches
    wanted = concatenated(
        *(Sql("replace({}, ' ', {}) || '|'", Words(Parameter(text)), edge) for text, edge in needles[:10])
    )
    trigrams = Trigrams(field.text)
    return all_of(matches, condition("{} @> folio_runs({}) OR {} @> ARRAY[0]", trigrams, wanted, trigrams))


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
