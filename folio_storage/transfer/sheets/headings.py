"""Which field a column's heading means."""

import difflib
import functools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.text import capfirst

from folio_storage.records.layout import OTHER_PROPERTIES
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.write import checks
from folio_storage.transfer.source import squashed

REASON = "refusedBecause"  # The file of refused rows adds this column, and loading passes over it.
MOST_ITEMS = 100
LEAST_LIKENESS = 0.72
# These could be about anything, so no nested field goes by one of them alone.
VAGUE = ("note", "notes", "reason", "reference", "name", "number", "type", "code", "value", "description", "status")


def field_for(resource: Resource[Any], heading: str) -> tuple[str, types.Type] | None:
    """Its dotted path and type. An item of a list is numbered from 1: `contributors.2.contributor`."""
    heading = heading.strip(" *\ufeff")
    if found := _names(resource).get(squashed(heading)):
        return found
    outer, _, name = heading.partition(".")
    if name and (found := _names(resource).get(squashed(outer))) and getattr(found[1], "open", False):
        return f"{found[0]}.{name}", types.TEXT
    # Brackets count from 0, as in the API's errors.
    numbered = re.sub(r"\[(\d{1,2})]", lambda index: f".{int(index[1]) + 1}", heading)
    if (number := re.search(r"\d{1,3}", numbered)) and 1 <= int(number[0]) <= MOST_ITEMS:
        found = _names(resource).get(squashed(numbered.replace(number[0], "", 1)))
        if found and ".1." in found[0]:
            return found[0].replace(".1.", f".{int(number[0])}."), found[1]
        if found and isinstance(found[1], types.List) and not isinstance(found[1].item, types.Object):
            return f"{found[0]}.{int(number[0])}", found[1].item
    return None


def nearest_field(resource: Resource[Any], heading: str) -> str:
    """Nothing, if none is near."""
    names = _names(resource)
    close = difflib.get_close_matches(squashed(heading[:100]), names, n=1, cutoff=LEAST_LIKENESS)
    return names[close[0]][0] if close else ""


@functools.cache
def key_columns(resource: Resource[Any]) -> Sequence[str]:
    """Those that tell a record without its id."""
    return resource.loading.recognised_by or next(iter(checks.unique_columns(resource.model).values()), [])


def fields_of(resource: Resource[Any]) -> dict[str, types.Type]:
    """By path, with the first item of each list of objects."""
    return dict(_paths(resource.full_shape, ""))


def field_label(path: str, kind: types.Type) -> str:
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", path.rpartition(".")[2]).lower().removesuffix(" id")
    return str(capfirst(kind.label or words))


@functools.cache
def _names(resource: Resource[Any]) -> dict[str, tuple[str, types.Type]]:
    """Paths come first. Labels and last parts count too, where only one field goes by them."""
    shape = resource.full_shape
    fields = dict(_paths(shape, ""))
    fields |= {former: fields[name] for former, name in resource.former_names.items()}
    if shape.open:
        fields[OTHER_PROPERTIES] = types.Object({}, open=True)
    names = {
        squashed(path.replace(".1.", ".")): (resource.former_names.get(path, path), kind)
        for path, kind in fields.items()
    }
    for is_top in True, False:
        claims: dict[str, set[str]] = defaultdict(set)
        for path, kind in fields.items():
            if ("." not in path) == is_top and path not in resource.former_names and not path.startswith("metadata."):
                last = path.rpartition(".")[2]
                for name in {last, kind.label, re.sub("_?[iI]d(s?)$", r"\1", last)}:
                    claims[squashed(name)].add(path)
        for name, (path, *others) in claims.items():
            if name and not others and (is_top or name not in VAGUE):
                names.setdefault(name, (path, fields[path]))
    return names


def _paths(shape: types.Object, prefix: str) -> Iterator[tuple[str, types.Type]]:
    for name, kind in shape.members.items():
        yield prefix + name, kind
        if isinstance(kind, types.Object):
            yield from _paths(kind, f"{prefix}{name}.")
        elif isinstance(kind, types.List) and isinstance(kind.item, types.Object) and ".1." not in prefix:
            yield from _paths(kind.item, f"{prefix}{name}.1.")
