"""What an app adds to the pages of another app's records: panels, buttons and whole pages."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from django.http import HttpRequest, HttpResponseBase

from folio_storage.records.changes import R
from folio_storage.staff.parts import Button, Panel


@dataclass(frozen=True, kw_only=True)
class Addition(Generic[R]):
    """Panels and buttons go on a record's page, before its own. Each page is called with the model's admin first."""

    panels: Callable[[HttpRequest, R], list[Panel]] = lambda request, record: []
    buttons: Callable[[HttpRequest, R], list[Button]] = lambda request, record: []
    pages: Mapping[str, Callable[..., HttpResponseBase]] = field(default_factory=dict)  # By route, under the list's.
    front_page: Callable[[Any, HttpRequest], HttpResponseBase | None] = lambda admin, request: None  # Before the list.


_by_model: dict[type, list[Addition[Any]]] = defaultdict(list)


def add_to_pages(model: type[R], addition: Addition[R]) -> None:
    _by_model[model].append(addition)


def additions_to(model: type[R]) -> list[Addition[R]]:
    return _by_model[model]
