"""Where a library's own fields stand on a record's page."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValues, custom_values_of
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.forms import field_value
from folio_storage.staff.parts import Section


def with_custom_fields(shape: types.Object, documents: Sequence[Document], custom: CustomValues | None) -> types.Object:
    """The shape in which to show these. An open record may hold something else under that name, which is left alone."""
    are_objects = all(isinstance(document.get(CUSTOM_FIELDS), dict | None) for document in documents)
    return custom.within(shape) if custom and are_objects else shape


def with_custom_sections(sections: Sequence[Section], shape: types.Object, document: Document) -> list[Section]:
    """They come before the sections at the end that are folded away."""
    if not (custom := custom_values_of(shape)):
        return list(sections)
    groups: dict[str, list[str]] = defaultdict(list)
    for path, kind in custom.by_path.items():
        if not kind.hidden:
            groups[f"Custom fields of {kind.group.lower()}" if kind.group else "Custom fields"].append(path)
    added = [Section(title, paths) for title, paths in groups.items()]
    if field_value(shape, document, CUSTOM_FIELDS):
        added.append(Section("", [CUSTOM_FIELDS]))
    own = [replace(section, paths=[path for path in section.paths if path != CUSTOM_FIELDS]) for section in sections]
    place = max((position for position, section in enumerate(own, 1) if not section.folded), default=0)
    return [*own[:place], *added, *own[place:]]
