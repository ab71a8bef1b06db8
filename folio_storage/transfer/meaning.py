"""Whether two documents of a record say the same thing, however each installation spells it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.records.errors import Invalid
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, without_passwords

USER_NAMES = ("createdByUsername", "updatedByUsername")


class Difference(NamedTuple):
    path: str
    there: Any  # None if the field is absent.
    here: Any


def differences(
    resource: Resource[Any], there: Document, here: Document, *, with_metadata: bool = True
) -> list[Difference]:
    """Where the source has no metadata, the copy has had to make some up, so that is not compared."""
    with_metadata = with_metadata and bool(there.get("metadata"))
    return list(compare(_gist(resource, there, with_metadata), _gist(resource, here, with_metadata)))


def _gist(resource: Resource[Any], document: Document, with_metadata: bool) -> Any:
    document = without_passwords(document) if resource.wire.drops_passwords else document
    renamed = {former: name for former, name in resource.former_names.items() if document.get(name) is None}
    document = {renamed.get(name, name): value for name, value in document.items()}
    document.pop("_version", None)  # It only guards against two writers, and each installation counts for itself.
    metadata = document.pop("metadata", None) if resource.wire.has_metadata else None
    if with_metadata and isinstance(metadata, dict):
        known = {name: value for name, value in metadata.items() if value is not None and name not in USER_NAMES}
        document["metadata"] = {"createdByUserId": str(SYSTEM_USER_ID)} | known
    return _plain(document, resource.full_shape)


def _plain(value: Any, kind: types.Type | None) -> Any:
    """One spelling for each value. What the type does not know or take stays as it is, and so shows as a difference."""
    if isinstance(value, dict):
        members = kind.members if isinstance(kind, types.Object) else {}
        plain = {name: member.default for name, member in members.items()}
        for name, part in value.items():
            if (part := _plain(part, members.get(name))) is not None:
                plain[name] = part
        return {name: part for name, part in plain.items() if part not in (None, [], {})}
    if isinstance(value, list):
        return [_plain(item, kind.item if isinstance(kind, types.List) else None) for item in value]
    try:
        return value if kind is None or value is None else kind.clean(value)
    except Invalid:
        return value


def compare(there: Any, here: Any, path: str = "") -> Iterator[Difference]:
    if isinstance(there, dict) and isinstance(here, dict):
        for name in sorted(there | here):
            yield from compare(there.get(name), here.get(name), f"{path}.{name}" if path else name)
    elif isinstance(there, list) and isinstance(here, list) and len(there) == len(here):
        for position, (theirs, ours) in enumerate(zip(there, here, strict=True)):
            yield from compare(theirs, ours, f"{path}[{position}]")
    elif there != here or isinstance(there, bool) != isinstance(here, bool):  # To Python, true equals 1.
        yield Difference(path, there, here)
