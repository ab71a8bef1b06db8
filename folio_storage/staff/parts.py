"""The pieces that a record's page is put together from."""

import functools
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Model, Q
from django.urls import get_script_prefix, reverse
from django.utils.html import format_html

from folio_storage.database.expressions import Sql
from folio_storage.records.schema.documents import Document, value_at


@dataclass
class Section:
    title: str
    paths: Sequence[str]  # Or one text, with spaces between them.
    note: str = ""
    folded: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.paths, str):
            self.paths = self.paths.split()


@dataclass
class When:
    """That an input applies only while another has one of these values."""

    path: str
    values: Sequence[str]
    keeps: bool = False  # Whether it is then only out of sight, and its value stays.
    heir: str = ""  # The input that takes over its value as it goes out of sight, if that one is empty.

    def holds(self, document: Document) -> bool:
        return value_at(document, self.path) in self.values

    def attributes(self) -> str:
        return format_html(' data-when="{}" data-is="{}" data-heir="{}"', self.path, json.dumps(self.values), self.heir)


@dataclass
class Button:
    label: str
    url: str
    posts: bool = False
    primary: bool = False


class MenuLink(NamedTuple):
    title: str
    icon: str
    url: str


@dataclass
class Panel:
    """A table of related records."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    empty: str
    buttons: Sequence[Button] = field(default_factory=list)
    summary: str = ""
    tone: str = ""  # With one, such as warning, it stands out.


@dataclass
class Shortlist:
    """A tab on a list, for records that need attention."""

    key: str
    label: str
    matches: Q | Sql
    has_tab: bool = True  # Without one, only a link leads to it.


def page_url(subject: Model | type[Model], page: str = "change", **parameters: Any) -> str:
    """The address of a page about a model, or about one of its records."""
    name = f"admin:{subject._meta.app_label}_{subject._meta.model_name}_{page}"
    url = _fixed_url(name, get_script_prefix()) if isinstance(subject, type) else reverse(name, args=[subject.pk])
    return f"{url}?{urlencode(parameters)}" if parameters else url


def link(record: Model, text: object = None, page: str = "change") -> str:
    return link_to(page_url(record, page), text or record)


def link_to(url: str, text: object) -> str:
    return format_html('<a class="folio-link" href="{}">{}</a>', url, text if str(text).strip() else "(no name)")


@functools.cache
def _fixed_url(name: str, prefix: str) -> str:
    """As `reverse`, but remembered, since a table may ask for the same address hundreds of times."""
    return reverse(name)
