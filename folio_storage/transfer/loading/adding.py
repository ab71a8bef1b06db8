"""Adds the vendors, funds and the like that a list names for the first time."""

from collections.abc import Collection
from uuid import UUID

from folio_storage.directory.lookup import ids_named
from folio_storage.directory.models import Name
from folio_storage.directory.resources import names as directory
from folio_storage.records import registry, working
from folio_storage.records.actor import Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Refused
from folio_storage.records.workflow import Draft, Work
from folio_storage.transfer.loading.outcome import Summary
from folio_storage.transfer.loading.references import name_and_code

LONGEST_NAME = 200


class NewNames:
    def __init__(self, work: Work, summary: Summary) -> None:
        self.work, self.summary = work, summary

    def add(self, kind: str, names: Collection[str]) -> dict[str, list[UUID]]:
        """The ids of those that could be added. Spellings that differ only in case or accents become one."""
        own, actor = registry.referred_resource(kind), self.work.actor
        may_add = directory.permits(actor, Operation.CREATE) or (own and own.permits(actor, Operation.CREATE))
        if kind not in Name.Kind.values or kind == Name.Kind.PERSON or not may_add:
            return {}
        found: dict[str, list[UUID]] = {}
        for name in names:
            if ";" not in name and len(name) <= LONGEST_NAME:  # That would be several names.
                found |= ids_named(kind, [name], actor) or self._added(kind, name)
        return found

    def _added(self, kind: str, name: str) -> dict[str, list[UUID]]:
        resource = registry.referred_resource(kind) or directory
        document = {"name": name} | ({"kind": kind} if resource is directory else {})
        if kind == Name.Kind.LOCATION and (parts := name_and_code(name)):
            document = {"name": parts[0], "code": parts[1]}
        try:
            resource.workflow.fill_in([Draft(document, {})], self.work)
            record = resource.build(document)
            working.save(resource, [Change(record, True, origin=Origin.LOAD)], self.work)
        except Refused:  # The row is refused for its unknown name.
            return {}
        self.summary.counts[resource.name]["created"] += 1
        self.summary.new_names.setdefault(kind, []).append(str(record))
        return {name: [record.id]}
