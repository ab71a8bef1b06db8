"""The fields in which two states of a record differ, in words."""

from dataclasses import dataclass

from django.http import HttpRequest

from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.forms.record_form import editable_fields, field_value
from folio_storage.staff.wording import in_words, label


@dataclass
class Difference:
    path: str
    label: str
    before: str
    after: str
    yours: str | None = None
    is_clash: bool = False  # Whether saving what was typed would undo it.


def differences(request: HttpRequest, shape: types.Object, before: Document, after: Document) -> list[Difference]:
    found = []
    for path, kind in editable_fields(shape).items():
        old, new = field_value(shape, before, path), field_value(shape, after, path)
        if old != new and (old not in (None, []) or new not in (None, [])):
            found.append(
                Difference(path, label(path, kind), in_words(request, kind, old), in_words(request, kind, new))
            )
    return found
