"""Adds a vendor, licence or the like that someone has only named, in a form or a list."""

from typing import Any

from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.changes import Change, Origin
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Draft, Work, workflow_of


def add_named(kind: str, fields: Document, work: Work) -> Record:
    """Stores one of the kind's own records, or a name if it has none. `fields` are its name, and perhaps its code."""
    resource: Resource[Any] = registry.referred_resource(kind) or names
    document = fields | ({"kind": kind} if resource is names else {})
    workflow_of(resource, work).fill_in([Draft(document, {})], work)
    record: Record = resource.build(document)
    steps.save(resource, [Change(record, is_new=True, origin=Origin.LOAD)], work)
    return record
