"""One visit to a list: its search, filters, sorting and page."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import capfirst

from folio_storage.cql.search import Search
from folio_storage.cql.tree import Modifiers, QueryError, SortKey
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.filters import FilterForm
from folio_storage.staff.names import actor_of

if TYPE_CHECKING:
    from folio_storage.staff.pages import RecordAdmin

PER_PAGE = 50


class Listing:
    def __init__(self, pages: "RecordAdmin", request: HttpRequest) -> None:
        self.pages, self.request = pages, request
        self.text = request.GET.get("q", "")
        self.columns = columns_for(request, pages.resource, pages.columns)
        self.filters = FilterForm(request, columns_for(request, pages.resource, pages.filters))
        self.shortlists = {one.key: one for one in pages.shortlists()}
        self.shortlist = self.shortlists.get(request.GET.get("show", ""))
        asked = request.GET.get("o", "")
        self.is_sorted = any(column.sorts and column.name == asked.removeprefix("-") for column in self.columns)
        self.sort = asked if self.is_sorted else pages.sort
        self.problems: list[str] = []
        self.records = self._records()

    def _records(self) -> QuerySet[Any]:
        search = Search(self.pages.resource, actor_of(self.request))
        records = sorted_by(search, self.pages.get_queryset(self.request), self.sort)
        if not self.filters.is_valid():
            self.problems += [problem for problems in self.filters.errors.values() for problem in map(str, problems)]
            return records.none()
        records = records.filter(*map(search.condition, self.filters.cleaned_data.values()))
        try:
            records = self.pages.searched(
                search, records.filter(self.shortlist.matches) if self.shortlist else records, self.text
            )
        except QueryError as fault:
            self.problems.append(f"This looks like a CQL query, but it cannot be run: {fault}.")
            return records.none()
        self.problems += [f"{capfirst(warning)}." for warning in search.warnings()]
        return sorted_by(search, records, self.sort) if self.is_sorted else records

    @cached_property
    def page(self) -> Page[Any]:
        return Paginator(self.records, PER_PAGE).get_page(self.request.GET.get("p"))

    @cached_property
    def rows(self) -> list[tuple[Any, list[Any]]]:
        records = list(self.page)
        return list(zip(records, table_rows(self.request, records, self.columns), strict=True))

    def headings(self) -> list[dict[str, Any]]:
        return [
            {
                "label": column.label,
                "order": {column.name: "ascending", f"-{column.name}": "descending"}.get(self.sort),
                "next": column.sorts and (f"-{column.name}" if self.sort == column.name else column.name),
            }
            for column in self.columns
        ]


def sorted_by(search: Search, records: QuerySet[Any], sort: str) -> QuerySet[Any]:
    """`sort` is a name in CQL, with a minus before it for the reverse order."""
    return records.order_by(
        *search.order(SortKey(sort.removeprefix("-"), Modifiers(descending=sort.startswith("-")))), "id"
    )
