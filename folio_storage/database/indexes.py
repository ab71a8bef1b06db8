"""Indexes for search. A query uses one by adding a condition that the real one implies, so none changes an answer."""

import functools
from typing import Any

from django.contrib.postgres.indexes import GinIndex
from django.db.models import F, Func, Index, Q

from folio_storage.database.expressions import TEXT, Operand, Sql


class Trigrams(Func):
    """Every three letters of a text's words. A text too long to index has only the mark 0."""

    function = "folio_trigrams"
    output_field = TEXT


def sort_key(text: Operand) -> Sql:
    """The start of the folded text, short enough for an index row."""
    return Sql('folio_sort_key({}) COLLATE "C"', text)


def text_index(column: str, *, name: str) -> Index:
    """Returns an index for `==`, a final `*`, and sorting."""
    return Index(sort_key(F(column)), name=name)


def word_index(text: Operand | str, *, name: str) -> GinIndex:
    """Returns an index for words, and for parts of them. Rows without the text cost nothing."""
    if isinstance(text, str):
        return GinIndex(Trigrams(F(text)), name=name, condition=Q(**{f"{text}__isnull": False}))
    return GinIndex(Trigrams(text), name=name)


def sparse_index(column: str, *, name: str) -> Index:
    return Index(fields=[column], name=name, condition=Q(**{f"{column}__isnull": False}))


@functools.cache
def indexed_expressions(model: Any) -> frozenset[Any]:
    return frozenset(expression for index in model._meta.indexes for expression in index.expressions)
