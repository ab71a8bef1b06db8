"""Finds records by the names and numbers that people know them by."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from folio_storage.database.expressions import Fold, condition
from folio_storage.database.indexes import sort_key
from folio_storage.records import tables
from folio_storage.records.schema import types


def by_folded_text(
    records: QuerySet[Any], column: str, texts: Collection[str], *, giving: str = "id"
) -> dict[str, list[tuple[UUID, str]]]:
    """For each text, the id and own spelling of the records that have it, whatever its case and accents."""
    texts = [text for text in set(texts) if not types.is_unstorable(text)]
    if not texts:
        return {}
    rows = tables.rows_of("SELECT text, folio_fold(text), folio_sort_key(text) FROM unnest(%s::text[]) text", [texts])
    sort_keys = [key for _, _, key in rows]
    matching = records.filter(condition("{} = ANY({}::text[])", sort_key(F(column)), sort_keys))
    found = defaultdict(list)
    for key, record_id, spelling in matching.values_list(Fold(F(column)), giving, column):
        found[key].append((record_id, spelling))
    return {text: found[key] for text, key, _ in rows if key in found}
