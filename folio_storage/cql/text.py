"""Conditions on text: whole, by pattern, and by words. PostgreSQL folds terms just as it folds what is stored."""

import re

from folio_storage.cql import terms
from folio_storage.cql.fields import Field
from folio_storage.cql.tree import Modifiers
from folio_storage.database.expressions import (
    FALSE,
    TRUE,
    Fold,
    Operand,
    Parameter,
    SearchWords,
    Sql,
    Words,
    all_of,
    any_of,
    concatenated,
    condition,
)
from folio_storage.database.indexes import Trigrams, sort_key

# What is surely in a text's words if it has a term's, where | is an unknown character.
WHOLE_WORDS, WORD_STARTS, WITHIN_WORDS = "{}", "folio_word_starts({})", "btrim({})"
_is_unspaced = re.compile(
    r"[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff]"
).search


def folded(text: Operand | str, modifiers: Modifiers) -> Operand:
    text = Parameter(text) if isinstance(text, str) else text
    if modifiers.respect_case:
        return text if modifiers.respect_accents else Sql("folio_unaccent({})", text)
    return Sql("lower(normalize({}))", text) if modifiers.respect_accents else Fold(text)


def in_code_point_order(text: Operand | str, modifiers: Modifiers) -> Sql:
    return Sql('{} COLLATE "C"', folded(text, modifiers))


def is_present(text: Operand | str) -> Sql:
    return condition("{} IS NOT NULL", text)


def matches_whole(field: Field, term: str, modifiers: Modifiers) -> Sql:
    pattern = terms.pattern(term)
    text = folded(field.text, modifiers)
    literals = [piece for piece in pattern if isinstance(piece, str)]
    is_exact = len(literals) == len(pattern)
    if is_exact:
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


def matches_words(field: Field, relation: str, term: str) -> Sql:
    term = terms.tidied(term)
    if term == "*":
        return TRUE
    if not term:
        return is_present(field.text)
    chunks = terms.chunks(term)
    if not chunks:
        return FALSE
    if is_literal(relation, term) and _is_unspaced(term):
        whole_runs = condition("strpos({}, {}) > 0", Words(field.text), Words(Parameter(term)))
        return all_of(_has_phrases(field, [chunks]), whole_runs)
    if relation in ("=", "adj"):
        return _has_phrases(field, [chunks])
    alone = [[chunk] for chunk in dict.fromkeys(chunks)]
    if relation == "all":
        return _has_phrases(field, alone)
    return any_of(*(_has_phrases(field, [phrase]) for phrase in alone))


def is_literal(relation: str, term: str) -> bool:
    """Whether an unspaced run is one word, and a number is as written. FOLIO's programs count on that of a plain =."""
    return relation == "=" and "*" not in terms.tidied(term)


def _has_phrases(field: Field, phrases: list[list[terms.Chunk]]) -> Sql:
    needles = [(chunk.text, WORD_STARTS if chunk.is_prefix else WHOLE_WORDS) for phrase in phrases for chunk in phrase]
    whole = [phrase for phrase in phrases if not any(chunk.is_prefix for chunk in phrase)]
    tests = [_compared(field, "LIKE ANY", _like_patterns(phrase)) for phrase in whole]
    if begun := [_regular_expression(phrase) for phrase in phrases if phrase not in whole]:
        tests.append(_compared(field, "~ ALL", begun))
    return _with_word_index(field, all_of(*tests), needles)


def _with_word_index(field: Field, matches: Sql, needles: list[tuple[str, str]]) -> Sql:
    """Adds that the text has the needles' trigrams, or is too long to say."""
    if not (field.has_word_index and needles):
        return matches
    wanted = concatenated(*(Sql(f"{known} || '|'", _spelled(text, "|")) for text, known in needles[:10]))
    trigrams = Trigrams(field.text)
    return all_of(matches, condition("{} @> folio_runs({}) OR {} @> ARRAY[0]", trigrams, wanted, trigrams))


def _compared(field: Field, operator: str, patterns: list[Sql]) -> Sql:
    """Works out the text's words only once. Words are letters and digits, so they mean nothing else in a pattern."""
    return condition(
        f"{{}} {operator} (ARRAY[{', '.join('{}' for _ in patterns)}])", SearchWords(field.text), *patterns
    )


def _like_patterns(chunks: list[terms.Chunk]) -> list[Sql]:
    phrase = " ".join(chunk.text for chunk in chunks)
    return [Sql("'%' || nullif({}, ' ') || '%'", _spelled(phrase, joint)) for joint in _joints(chunks)]


def _regular_expression(chunks: list[terms.Chunk]) -> Sql:
    spellings = [concatenated(" ", *(_run(chunk, joint) for chunk in chunks)) for joint in _joints(chunks)]
    return Sql(" || '|' || ".join("{}" for _ in spellings), *spellings)


def _joints(chunks: list[terms.Chunk]) -> tuple[str, ...]:
    """Returns what an apostrophe in the term may stand for: it may part two words, or lie within one."""
    return (" ",) if all(_is_plain(chunk.text) for chunk in chunks) else (" ", "")


def _run(chunk: terms.Chunk, joint: str) -> Sql:
    return Sql("replace(ltrim({}), ' ', {})", _spelled(chunk.text, joint), "[^ ]* " if chunk.is_prefix else " ")


def _spelled(term: str, joint: str) -> Operand:
    """Its words, with `joint` for each apostrophe or the like."""
    return Words(Parameter(term)) if _is_plain(term) else Sql("folio_spelled(folio_jointed_words({}), {})", term, joint)


def _is_plain(term: str) -> bool:
    return term.isascii() and "'" not in term and "`" not in term
