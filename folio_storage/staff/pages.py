"""The base of every resource's pages. They write through the same code as the API."""

import re
import tempfile
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.admin import action
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import path
from django.utils.text import capfirst
from unfold.admin import ModelAdmin

from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.records import registry, types, writing
from folio_storage.records.changes import Change
from folio_storage.records.errors import Refused
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.staff.editing import Edit
from folio_storage.staff.forms import editable_fields
from folio_storage.staff.importing import import_page
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, Section, page_url
from folio_storage.staff.searching import search_box
from folio_storage.transfer.exporting import export
from folio_storage.transfer.files.writers import WRITERS, Unwritable

EXPORTS = {"xlsx": "Export to Excel", "csv": "Export CSV"}


class RecordAdmin(ModelAdmin):
    sections: Sequence[Section] = ()  # Without any, one section holds every field.
    search_fields: Any = ("id==",)  # Names in CQL.
    search_help_text = "Search by words, id or CQL"
    deletion_note = ""
    actions: Any = ["delete_chosen"]
    change_list_template = "staff/list.html"
    list_per_page = 50
    list_select_related: Any = ()  # A join would drop records whose parent is not stored here.
    list_fullwidth = True
    list_disable_select_all = True
    show_full_result_count = False

    @property
    def resource(self) -> Resource[Any]:
        return registry.resource_for(self.model)

    # What subclasses may change.

    def form_shape(self, record: Any) -> types.Object:
        return (self.resource.layout_of(record) if record else self.resource.layout).shape

    def get_sections(self, request: HttpRequest, record: Any) -> Sequence[Section]:
        return self.sections or [Section("", list(editable_fields(self.form_shape(record))))]

    def fixed_paths(self, request: HttpRequest, record: Any) -> Sequence[str]:
        return ()

    def blank_document(self, request: HttpRequest) -> Document:
        return {}

    def panels(self, request: HttpRequest, record: Any) -> list[Panel]:
        return []

    def buttons(self, request: HttpRequest, record: Any) -> list[Button]:
        return []

    def own_views(self) -> dict[str, Any]:
        """More pages, by route. Each is named after its first fixed part."""
        return {}

    def save_document(self, request: HttpRequest, document: Document, version: int | None) -> Any:
        record = self.resource.build(document)
        writing.save(self.resource, [Change(record, version is None, version)], actor_of(request))
        return record

    def suggestions(self, request: HttpRequest, text: str) -> QuerySet[Any]:
        records = self.resource.readable(actor_of(request)).order_by(*self.get_ordering(request))
        try:
            return search_box(Search(self.resource, actor_of(request)), records, text, self.search_fields)
        except QueryError:
            return records.none()

    # The list.

    def get_urls(self) -> list[Any]:
        views = {
            "import/": partial(import_page, self),
            "export/<str:file_format>/": self.export_view,
        } | self.own_views()
        stem = f"{self.opts.app_label}_{self.opts.model_name}"
        return [
            path(route, self.admin_site.admin_view(view), name=f"{stem}_{re.findall(r'([a-z-]+)/', route)[0]}")
            for route, view in views.items()
        ] + super().get_urls()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"buttons": self.list_buttons(request)})

    def list_buttons(self, request: HttpRequest) -> list[Button]:
        here = page_url(self.model, "changelist")
        buttons = [Button(label, f"{here}export/{kind}/?{request.GET.urlencode()}") for kind, label in EXPORTS.items()]
        if self.may_import(request):
            buttons.append(Button("Import", page_url(self.model, "import")))
        if self.has_add_permission(request):
            buttons.append(Button(f"Add {self.opts.verbose_name}", page_url(self.model, "add"), primary=True))
        return buttons

    def may_import(self, request: HttpRequest) -> bool:
        return bool(self.has_add_permission(request) or self.has_change_permission(request))

    def export_view(self, request: HttpRequest, file_format: str) -> HttpResponseBase:
        """Every page of the current results."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if file_format not in WRITERS:
            raise Http404
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            export(self.resource, self.get_changelist_instance(request).queryset, file_format, file)
        except (Unwritable, IncorrectLookupParameters) as fault:
            file.close()
            messages.error(request, f"Nothing was exported. {fault}")
            return redirect(page_url(self.model, "changelist"))
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=f"{self.resource.name}.{file_format}")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return self.resource.readable(actor_of(request))

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        search = Search(self.resource, actor_of(request))
        try:
            queryset = search_box(search, queryset, search_term, self.search_fields)
        except QueryError as fault:
            messages.error(request, f"This looks like a CQL query, but it cannot be run: {fault}.")
            return queryset.none(), False
        for warning in search.warnings():
            messages.warning(request, f"{capfirst(warning)}.")
        return queryset, False

    @action(description="Delete the chosen records", permissions=["delete"])
    def delete_chosen(self, request: HttpRequest, queryset: Any) -> HttpResponse:
        return self._confirm_deletion(request, list(queryset))

    # One record.

    def find(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if not (record := self.get_object(request, object_id)):
            raise Http404
        return record

    def page(self, request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        shared = self.admin_site.each_context(request) | {"opts": self.opts, "title": title}
        return TemplateResponse(request, template, shared | context)

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        record = self.find(request, object_id) if object_id else None
        may_save = self.has_change_permission(request, record) if record else self.has_add_permission(request)
        if not may_save and (request.method == "POST" or not record):
            raise PermissionDenied
        edit = Edit(self, request, record, read_only=not may_save)
        if request.method == "POST" and (saved := edit.save()):
            messages.success(request, "Nothing was changed." if saved is record else f"Saved “{saved}”.")
            return redirect(request.get_full_path() if "_addanother" in request.POST else page_url(saved))
        return self.page(
            request,
            "staff/record.html",
            str(record or f"Add {self.opts.verbose_name}"),
            original=record,
            edit=edit,
            sections=[(section, [edit.form[path] for path in section.paths]) for section in edit.sections],
            panels=self.panels(request, record) if record else [],
            buttons=self.buttons(request, record) if record else [],
            may_save=may_save,
            may_delete=record and self.has_delete_permission(request, record),
        )

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        record = self.find(request, object_id)
        if not self.has_delete_permission(request, record):
            raise PermissionDenied
        return self._confirm_deletion(request, [record])

    def _confirm_deletion(self, request: HttpRequest, records: list[Any]) -> HttpResponse:
        what = f"“{records[0]}”" if len(records) == 1 else f"{len(records)} {self.opts.verbose_name_plural}"
        if "confirmed" in request.POST:
            try:
                writing.delete(self.resource, [record.id for record in records], actor_of(request))
            except Refused as refusal:
                messages.error(request, f"Nothing was deleted: {refusal}.")
            else:
                messages.success(request, f"Deleted {what}.")
                return redirect(page_url(self.model, "changelist"))
        return self.page(request, "staff/delete.html", f"Delete {what}?", records=records, note=self.deletion_note)
