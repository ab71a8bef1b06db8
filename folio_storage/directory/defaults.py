"""A name is enough for a new vendor, fund or the like. The rest of what FOLIO requires is filled in."""

from collections.abc import Sequence
from typing import Any

from folio_storage.directory.codes import Codes, is_made_up
from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.memo import Memo
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage


def fill_in(resource: Resource[Any], documents: Sequence[Document], defaults: Document, memo: Memo) -> None:
    """Gives unchecked documents the defaults and a code. `memo` keeps codes that are not yet stored."""
    for document in documents:
        document |= {name: value for name, value in defaults.items() if document.get(name) is None}
    uncoded = [document for document in documents if not document.get("code") and document.get("name")]
    if not (resource.coded_by and uncoded):
        return
    codes = memo.of(_stored_codes, resource)
    for document in documents:
        codes.reserve(str(document.get("code")))
    for document in uncoded:
        document["code"] = codes.new_for(str(document["name"]))


def made_up_codes_give_way(changes: Sequence[Change[R]], actor: Actor) -> None:
    """Gives a new code to any record whose made-up one is wanted by a copy of FOLIO's own record."""
    resource = registry.resource_for(type(changes[0].record))
    wanted = {
        getattr(change.record, resource.coded_by): change.record.id
        for change in changes
        if change.origin is Origin.COPY and change.alters(resource.coded_by)
    }
    holders = by_folded_text(resource.model._default_manager.all(), resource.coded_by, wanted)
    ids = [holder for code, found in holders.items() for holder, _ in found if holder != wanted[code]]
    locked = tables.lock(resource.model, ids) if ids else {}
    in_the_way = [record for record in locked.values() if is_made_up(getattr(record, resource.coded_by), str(record))]
    if in_the_way:
        codes = _stored_codes(resource)
        for code in wanted:
            codes.reserve(code)
        for record in in_the_way:
            setattr(record, resource.coded_by, codes.new_for(str(record)))
        storage.advance_all(in_the_way, actor)


def _stored_codes(resource: Resource[Any]) -> Codes:
    return Codes(list(resource.model.objects.values_list(resource.coded_by, flat=True)))
