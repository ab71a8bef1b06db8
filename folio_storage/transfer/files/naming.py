"""Which resource the name of a file, folder or sheet says that it holds."""

import re
from pathlib import Path
from typing import Any

from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.transfer.files.source import Options, Unreadable, squashed


def resource_named(name: str) -> Resource[Any] | None:
    """`Pieces`, `po_lines` and `2026 pieces (final)` each name one; `orders and pieces` does not."""
    known = {
        squashed(spelling): resource
        for resource in registry.resources.values()
        for spelling in (resource.name, resource.key, resource.noun, resource.plural, *_verbose_names(resource))
    }
    words = re.findall(r"[^\W_]+", name)[:30]
    found, start = set(), 0
    while start < len(words):
        end = next((end for end in range(len(words), start, -1) if squashed("".join(words[start:end])) in known), None)
        if end:
            found.add(known[squashed("".join(words[start:end]))])
        start = end or start + 1
    # `Orders with custom fields` holds orders, and so does `Orders by vendor`.
    found = {resource for resource in found if not resource.is_foreign} or found
    found = {resource for resource in found if not resource.defines_fields} or found
    return found.pop() if len(found) == 1 else None


def _verbose_names(resource: Resource[Any]) -> tuple[str, str]:
    return str(resource.model._meta.verbose_name), str(resource.model._meta.verbose_name_plural)


def resource_of(options: Options, path: Path, sheet: str = "") -> Resource[Any]:
    if options.resource:
        return registry.resources[options.resource]
    for name in sheet, path.stem, path.resolve().parent.name:
        if resource := resource_named(name):
            return resource
    raise Unreadable(f"its name does not say what it holds; use --resource with one of {', '.join(registry.resources)}")
