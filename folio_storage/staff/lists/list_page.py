"""A resource's list: its search, filters, sorting, bulk actions and export."""

import contextlib
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import IO, Generic

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.db.models.expressions import BaseExpression
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.text import capfirst, slugify

from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.records.changes import R
from folio_storage.records.schema import days
from folio_storage.staff.additions import additions_to
from folio_storage.staff.base import ResourceAdmin, Views
from folio_storage.staff.lists.columns import Column, columns_for, table_rows
from folio_storage.staff.lists.exports import EXPORTED, readable_rows, usual_specs
from folio_storage.staff.lists.filters import FilterForm, custom_columns
from folio_storage.staff.lists.sort_order import in_order, ordered
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, Shortlist, page_url
from folio_storage.staff.search_box import query_fault_in_words
from folio_storage.transfer.export.exporter import export
from folio_storage.transfer.export.reports import REPORT_WRITERS
from folio_storage.transfer.export.writers import WRITERS
from folio_storage.transfer.export.written_sheets import Unwritable

PER_PAGE = 50
EXPORTS = {"xlsx": "Export to Excel", "csv": "Export CSV"}
FORMATS = {"xlsx": "Excel", "csv": "CSV"}
EXPORT_ROUTES = {"export": "To read or send on", "lossless": "To edit and import again"}


class Listing(Generic[R]):
    """One visit to a list."""

    def __init__(self, admin: "ListPage[R]", request: HttpRequest) -> None:
        self.admin = admin
        self.request = request
        self.text = request.GET.get("q", "")
        self.columns = self.admin.list_columns(request)
        filtered_by = [
            *columns_for(request, self.admin.resource, self.admin.filters),
            *custom_columns(self.admin.resource),
        ]
        self.filters = FilterForm(request, filtered_by)
        self.shortlists = {shortlist.key: shortlist for shortlist in self.admin.shortlists()}
        self.shortlist = self.shortlists.get(request.GET.get("show", ""))
        asked = request.GET.get("o", "")
        self.is_sorted = any(column.sorts and column.name == asked.removeprefix("-") for column in self.columns)
        self.sort = asked if self.is_sorted else self.admin.sort
        self.problems: list[str] = []
        self.records = self._records()

    def _records(self) -> QuerySet[R]:
        search = Search(self.admin.resource, actor_of(self.request))
        records = self._sorted(self.admin.get_queryset(self.request), self.admin.sort)
        if not self.filters.is_valid():
            self.problems += [problem for problems in self.filters.errors.values() for problem in map(str, problems)]
            return records.none()
        records = records.filter(*map(search.condition, self.filters.cleaned_data.values()))
        if self.shortlist:
            records = records.filter(self.shortlist.matches)
        try:
            records = self.admin.searched(search, records, self.text)
        except QueryError as fault:
            self.problems.append(query_fault_in_words(fault))
            return records.none()
        self.problems += [f"{capfirst(warning)}." for warning in search.warnings()]
        return self._sorted(records, self.sort) if self.is_sorted else records

    def _sorted(self, records: QuerySet[R], sort: str) -> QuerySet[R]:
        value = self.admin.sort_values.get(sort.removeprefix("-"))
        if value is None:
            return in_order(self.request, self.admin.resource, records, sort)
        return ordered(records, [value], sort)

    @cached_property
    def page(self) -> Page[R]:
        return Paginator(self.records, PER_PAGE).get_page(self.request.GET.get("p"))

    @cached_property
    def rows(self) -> list[tuple[R, list[str]]]:
        records = list(self.page)
        rows = table_rows(self.request, records, self.columns)
        for position, column in enumerate(self.columns):
            if column.is_figure:
                for row in rows:
                    row[position] = format_html('<span class="folio-figure">{}</span>', row[position])
        return list(zip(records, rows, strict=True))

    def headings(self) -> list[dict[str, object]]:
        return [
            {
                "label": column.label,
                "name": column.name,
                "is_figure": column.is_figure,
                "order": {column.name: "ascending", f"-{column.name}": "descending"}.get(self.sort),
                "next": column.sorts and (f"-{column.name}" if self.sort == column.name else column.name),
            }
            for column in self.columns
        ]


class ListPage(ResourceAdmin[R]):
    """The list of a resource's records. Columns and filters are names in CQL."""

    introduction = ""
    columns: Sequence[str] = ("record: Record",)
    filters: Sequence[str] = ()
    search_help_text = "Search by words or CQL"
    sort_values: Mapping[str, BaseExpression] = {}  # For columns that show something other than what is stored.

    def list_columns(self, request: HttpRequest) -> list[Column]:
        return columns_for(request, self.resource, self.columns)

    def list_panels(self, request: HttpRequest, listing: Listing[R]) -> list[Panel]:
        """Tables to show under the list."""
        return []

    def shortlists(self) -> list[Shortlist]:
        return []

    def bulk_actions(self, request: HttpRequest) -> dict[str, str]:
        """The label of each method that can be run on the ticked records."""
        return {"delete_chosen": "Delete"} if self.has_delete_permission(request) else {}

    def standard_views(self) -> Views:
        exports = {"export/<str:file_format>/": self.export_view, "lossless/<str:file_format>/": self.lossless_view}
        return super().standard_views() | exports

    def changelist_view(self, request: HttpRequest, extra_context: object = None) -> HttpResponseBase:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        for addition in additions_to(self.model):
            if page := addition.front_page(self, request):
                return page
        actions = self.bulk_actions(request)
        if request.method == "POST":
            if request.POST.get("action") not in actions:
                raise PermissionDenied
            records = list(self.chosen(request, self.get_queryset(request)))
            if not records:
                messages.warning(request, "Tick some records first.")
            elif page := getattr(self, request.POST["action"])(request, records):
                return page
            return redirect(request.get_full_path())
        here = page_url(self.model, "changelist")
        buttons = [Button("Deleted", f"{here}deleted/")]
        exports = {
            purpose: [
                Button(label, f"{here}{route}/{kind}/?{request.GET.urlencode()}") for kind, label in FORMATS.items()
            ]
            for route, purpose in EXPORT_ROUTES.items()
        }
        if self.may_import(request):
            buttons.append(Button("Import", f"{here}import/"))
        if self.has_add_permission(request):
            buttons.append(Button(f"Add {self.opts.verbose_name}", f"{here}add/", primary=True))
        listing = Listing(self, request)
        title = capfirst(self.opts.verbose_name_plural)
        context = {"buttons": buttons, "bulk_actions": actions, "panels": self.list_panels(request, listing)}
        return self.page(request, "staff/lists/list.html", str(title), listing=listing, exports=exports, **context)

    def export_view(self, request: HttpRequest, file_format: str) -> HttpResponseBase:
        """Downloads every page of the current results. A spreadsheet is laid out for people to read."""
        if file_format not in REPORT_WRITERS:
            return self.lossless_view(request, file_format)
        on_form = [path for section in getattr(self, "sections", ()) for path in section.paths]
        specs = EXPORTED.get(self.model) or usual_specs(self.resource, self.columns, on_form)

        def write(records: QuerySet[R], file: IO[bytes]) -> None:
            with contextlib.closing(readable_rows(request, self.resource, records, specs)) as rows:
                REPORT_WRITERS[file_format](file, rows)

        name = f"{slugify(str(self.opts.verbose_name_plural))}-{days.from_today()}.{file_format}"
        return self._download(request, name, write)

    def lossless_view(self, request: HttpRequest, file_format: str) -> HttpResponseBase:
        """Downloads every page of the current results, in a file that loads back as the same records."""
        if file_format not in WRITERS:
            raise Http404
        return self._download(
            request,
            f"{self.resource.name}.{file_format}",
            lambda records, file: export(self.resource, records, file_format, file, as_shown=True),
        )

    def _download(
        self, request: HttpRequest, name: str, write: Callable[[QuerySet[R], IO[bytes]], None]
    ) -> HttpResponseBase:
        """Sends a file that is written first, so that a slow client holds no connection and gets no half file."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            write(Listing(self, request).records, file)
        except Unwritable as fault:
            file.close()
            messages.error(request, f"Nothing was exported. {fault}")
            return redirect(f"{page_url(self.model, 'changelist')}?{request.GET.urlencode()}".removesuffix("?"))
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=name)
