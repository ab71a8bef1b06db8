"""Turns the names in rows into ids."""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from folio_storage.directory.lookup import ids_named
from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import Actor
from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.schema import types
from folio_storage.transfer.source import Row, Source

Ids = dict[str, list[UUID]]  # By name.
Adder = Callable[[str, Collection[str]], Ids]
_name_and_code = re.compile(r"(.*\S) \(([^()\s]+)\)").fullmatch
MOST_NAMES = 1000  # In one field.
Place = tuple[Row, Any, Any, str]  # A row, the object or list that holds a name, its key there, and its path.


def fields_in(source: Source) -> dict[str, types.Type]:
    return (
        dict(zip(source.paths, source.kinds, strict=True)) if source.headings else source.resource.layout.shape.members
    )


def name_and_code(text: str) -> tuple[str, str] | None:
    """`Main (MAIN)`, as FOLIO writes a location."""
    parts = _name_and_code(text[:500])
    return (parts[1], parts[2]) if parts and parts[2] == parts[2].upper() else None


def resolve(fields: Mapping[str, types.Type], rows: Sequence[Row], actor: Actor, add: Adder | None = None) -> None:
    """Replaces each name that stands where an id belongs, or notes the fault on its row."""
    places: dict[str, list[Place]] = defaultdict(list)
    for path, kind in fields.items():
        for row in rows if _refers(kind) and not path.startswith("metadata") else ():
            value = row.document.get(path)
            if value is not None and not (isinstance(value, str) and types.is_uuid(value)):
                names = list(itertools.islice(_names_within(row.document, path, kind, path), MOST_NAMES + 1))
                if len(names) > MOST_NAMES:
                    row.faults.append(rule_fault(f"has more than {MOST_NAMES:,} names to look up", path=path))
                    continue
                for refers_to, holder, key, full_path in names:
                    places[refers_to].append((row, holder, key, full_path))
    for refers_to, found in places.items():
        ids = _ids_for(refers_to, dict.fromkeys(holder[key].strip() for _, holder, key, _ in found), actor, add)
        resource = registry.referred_resource(refers_to)
        noun = resource.noun if resource and not resource.kind else refers_to
        for row, holder, key, path in found:
            name = holder[key].strip()
            if len(matches := ids.get(name, [])) == 1:
                holder[key] = str(matches[0])
            elif add and refers_to == Name.Kind.PERSON and holder is row.document:  # Another system has other users.
                row.note(f"{shown(name)} is no user here, and was left out", path)
                holder[key] = None
            elif add and not matches and re.search("[;,/]", name):
                problem = f"{shown(name)} is no {noun} here. If it is several, give each a row of its own"
                row.faults.append(rule_fault(problem, path=path, value=name))
            else:
                how_many = f"{len(matches)} are" if matches else "none is"
                instead = "code" if resource and resource.coded_by else "UUID"
                advice = f"; give the {instead} of the one that is meant" if matches else ""
                problem = f"must name one {noun}, but {how_many} called {shown(name)}{advice}"
                row.faults.append(rule_fault(problem, path=path, value=name))


def _ids_for(refers_to: str, names: Collection[str], actor: Actor, add: Adder | None) -> Ids:
    ids = ids_named(refers_to, names, actor)
    resource = registry.referred_resource(refers_to)
    if resource and resource.coded_by:
        split = {name: parts for name in names if name not in ids and (parts := name_and_code(name))}
        by_part = ids_named(refers_to, [part for parts in split.values() for part in parts], actor)
        for name, (own, code) in split.items():
            # A vendor such as `Gull (UK)` is another than `Gull`, but a location's code may have been made up here.
            if found := by_part.get(code) or (resource.loading.names_have_codes and by_part.get(own)):
                ids[name] = found
    return ids | add(refers_to, [name for name in names if name not in ids]) if add else ids


def _refers(kind: types.Type) -> bool:
    if isinstance(kind, types.Object):
        return any(map(_refers, kind.members.values()))
    return _refers(kind.item) if isinstance(kind, types.List) else isinstance(kind, types.Uuid) and bool(kind.refers_to)


def _names_within(holder: Any, key: Any, kind: types.Type, path: str) -> Iterator[tuple[str, Any, Any, str]]:
    value = holder[key]
    if isinstance(kind, types.Uuid) and kind.refers_to and isinstance(value, str) and not types.is_uuid(value):
        yield kind.refers_to, holder, key, path
    elif isinstance(kind, types.List) and isinstance(value, list):
        for position in range(len(value)):
            yield from _names_within(value, position, kind.item, f"{path}[{position}]")
    elif isinstance(kind, types.Object) and isinstance(value, dict):
        for name in value.keys() & kind.members.keys():
            yield from _names_within(value, name, kind.members[name], f"{path}.{name}")
