"""Adds the vendors, funds and the like that a list names for the first time."""

import re
from collections.abc import Collection
from typing import Any
from uuid import UUID

from folio_storage.directory.lookup import ids_named, places_to_look
from folio_storage.directory.new_names import add_named
from folio_storage.directory.rights import may_add_in_passing
from folio_storage.records import registry
from folio_storage.records.errors import Refused, shown
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from folio_storage.records.write.references import uses_of
from folio_storage.transfer.load.name_lookup import name_and_code
from folio_storage.transfer.load.outcome import Summary

LONGEST_NAME = 200


class NewNames:
    def __init__(self, work: Work, summary: Summary) -> None:
        self.work, self.summary = work, summary
        self.added: list[tuple[str, Resource[Any], Record]] = []
        self._alike: dict[str, dict[tuple[str, ...], Record]] = {}  # By kind.

    def add(self, kind: str, names: Collection[str]) -> dict[str, list[UUID]]:
        """The ids of those that could be added. Spellings that differ only in case or accents become one."""
        actor = self.work.actor
        if not may_add_in_passing(actor, kind):
            return {}
        found: dict[str, list[UUID]] = {}
        for name in sorted(names, key=lambda name: len(_parts(name))):
            if len(name) <= LONGEST_NAME and not self._is_several(kind, name):
                found |= ids_named(kind, [name], actor) or self._spelled_alike(kind, name) or self._added(kind, name)
        return found

    def take_back_unused(self) -> None:
        """Those that only refused rows named."""
        for kind, resource, record in self.added:
            if not uses_of(kind, record.id):
                storage.delete(resource, [record.id], self.work.actor.without_limits())
                self.summary.counts[resource.name]["created"] -= 1
                self.summary.new_names[kind].remove(str(record))
        self.summary.new_names = {kind: names for kind, names in self.summary.new_names.items() if names}

    def _is_several(self, kind: str, name: str) -> bool:
        """`Main, East` is, where those are two locations. `Smith, Elder` is one vendor."""
        parts = _parts(name)
        return ";" in name or (len(parts) > 1 and ids_named(kind, parts, self.work.actor).keys() == set(parts))

    def _spelled_alike(self, kind: str, name: str) -> dict[str, list[UUID]]:
        if kind not in self._alike:
            entries, _ = places_to_look(kind, self.work.actor)[0]
            self._alike[kind] = {_plainly(str(entry)): entry for entry in entries}
        if not (entry := self._alike[kind].get(_plainly(name))):
            return {}
        self.work.tell(f"the {kind} {shown(name)} is taken for {shown(str(entry))}")
        return {name: [entry.id]}

    def _added(self, kind: str, name: str) -> dict[str, list[UUID]]:
        fields = {"name": name}
        own = registry.referred_resource(kind)
        if own and own.loading.names_have_codes and (parts := name_and_code(name)):
            fields = {"name": parts[0], "code": parts[1]}
        try:
            record = add_named(kind, fields, self.work)
        except Refused:  # The row is refused for its unknown name.
            return {}
        resource = registry.resource_for(type(record))
        self.summary.counts[resource.name]["created"] += 1
        self.summary.new_names.setdefault(kind, []).append(str(record))
        self.added.append((kind, resource, record))
        self._alike[kind][_plainly(name)] = record
        return {name: [record.id]}


def _parts(name: str) -> list[str]:
    return [part.strip() for part in re.split(r"[,/+&]| and ", name)]


def _plainly(name: str) -> tuple[str, ...]:
    """`W. H. Smith & Son` is `WH Smith and Son`, but the fund `1.10` is not `11.0`."""
    words = re.sub(r"(?<!\d)\W+|\W+(?!\d)", "", name.casefold().replace("&", "and"))
    return tuple(re.findall(r"\d+|[^\W\d]+", words)) or (name,)
