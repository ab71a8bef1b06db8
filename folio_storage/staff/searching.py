"""The one search box: plain words, an id, or CQL."""

import re
from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from folio_storage.cql.parser import parse
from folio_storage.cql.search import Search
from folio_storage.cql.terms import escaped
from folio_storage.cql.tree import Clause, Node, Or
from folio_storage.records import types

_looks_like_cql = re.compile(r'[\s(]*[\w.]+\s*([=<>]|\s(all|any|adj)\s+["(])').match


def search_box(search: Search, records: QuerySet[Any], text: str, fields: Sequence[str]) -> QuerySet[Any]:
    """Raises `QueryError`. A field written `barcode==` must match whole; others match the beginnings of words."""
    text = text.replace("\x00", "").strip()
    if not text:
        return records
    if not _looks_like_cql(text):
        return records.filter(search.condition(_plain(text, fields)))
    query = parse(text)
    order = [value for key in query.sort_keys for value in search.order(key)]
    records = records.filter(search.condition(query.where))
    return records.order_by(*order, "id") if order else records


def _plain(text: str, fields: Sequence[str]) -> Node:
    if types.is_uuid(text):
        return Or([Clause(name.removesuffix("=="), "==", text) for name in ("id", *fields)])
    words = " ".join(f"{word}*" for word in re.sub(r"[*?^\\]", " ", text).split()[:20]) or "-"
    return Or(
        [
            Clause(name.removesuffix("=="), "==", escaped(text)) if name.endswith("==") else Clause(name, "all", words)
            for name in fields
        ]
    )
