"""A library has one set of details."""

from collections.abc import Sequence

from acquisitions.models import LibraryDetails
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.schema.documents import Document


def library_details_take_their_id(documents: Sequence[Document], actor: Actor) -> None:
    for document in documents:
        document["id"] = document.get("id") or str(LibraryDetails.ID)


def library_details_are_one(changes: Sequence[Change[LibraryDetails]], actor: Actor) -> None:
    for change in changes:
        if change.record.id != LibraryDetails.ID:
            raise Invalid(rule_fault(f"must be {LibraryDetails.ID}", path="id", record_id=change.record.id))
