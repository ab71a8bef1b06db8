"""Which resource the name of a file, folder or sheet says that it holds."""

import re
from pathlib import Path
from typing import Any

from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.transfer.sheets.vocabulary import words_for
from folio_storage.transfer.source import Options, Unreadable, squashed


def resource_named(name: str) -> Resource[Any] | None:
    """`Pieces`, `po_lines` and `2026 pieces (final)` each name one; `orders and pieces` does not."""
    known = _spellings()
    words = re.findall(r"[^\W_]+", name)[:30]
    found, start = set(), 0
    while start < len(words):
        end = next((end for end in range(len(words), start, -1) if squashed("".join(words[start:end])) in known), None)
        if end:
            found.add(known[squashed("".join(words[start:end]))])
        start = end or start + 1
    # `Orders with custom fields` holds orders, and so does `Orders by vendor`.
    found = {resource for resource in found if not resource.gateway.is_foreign} or found
    found = {resource for resource in found if not resource.loading.defines_fields} or found
    return found.pop() if len(found) == 1 else None


def resource_called(name: str) -> Resource[Any] | None:
    """By the whole of a name."""
    return _spellings().get(squashed(name))


def resources_suggested(options: Options, path: Path, sheet: str = "") -> list[Resource[Any]]:
    """The likeliest first. A folder of `units` wins over a word in a file's name, but not over `pieces.json`."""
    folder = path.resolve().parent.name
    is_plural = squashed(path.stem).endswith("s")
    found = (
        resource_named(sheet),
        registry.resources.get(options.likely),
        resource_called(path.stem) if is_plural else None,
        resource_called(folder),
        resource_named(path.stem),
        resource_named(folder),
    )
    return list(dict.fromkeys(resource for resource in found if resource))


def resource_of(options: Options, path: Path, sheet: str = "") -> Resource[Any]:
    """For JSON. Where the names disagree, its first keys decide."""
    if options.resource in registry.resources:
        return registry.resources[options.resource]
    if options.resource:
        raise Unreadable(f"a {options.resource} is read from a sheet, and not from JSON")
    if not (suggested := resources_suggested(options, path, sheet)):
        raise Unreadable("its name does not say what it holds; use --resource with its kind, such as pieces")
    with path.open("rb") as file:
        keys = {key.decode() for key in re.findall(rb'"(\w+)"\s*:', file.read(4096).replace(b"\x00", b""))}
    return max(suggested, key=lambda resource: len(keys & resource.full_shape.members.keys()))


def _spellings() -> dict[str, Resource[Any]]:
    known: dict[str, Resource[Any]] = {}
    for resource in registry.resources.values():
        meta = resource.model._meta
        own = (resource.name, resource.key, resource.noun, resource.plural, meta.verbose_name, meta.verbose_name_plural)
        known |= {squashed(str(spelling)): resource for spelling in (*own, *words_for(resource.name).called)}
    return known
