"""The base of every resource's pages. They write through the same code as the API."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from django.contrib import admin, messages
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
from folio_storage.records.actor import Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import Refused
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.staff import history
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.editing import Edit
from folio_storage.staff.forms import editable_fields
from folio_storage.staff.importing import import_page
from folio_storage.staff.listing import Listing, sorted_by
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, Section, Shortlist, page_url
from folio_storage.staff.searching import search_box
from folio_storage.staff.wording import badge
from folio_storage.transfer.exporting import export
from folio_storage.transfer.files.writers import WRITERS, Unwritable

EXPORTS = {"xlsx": "Export to Excel", "csv": "Export CSV"}
PANEL_ROWS = 100


class RecordAdmin(ModelAdmin):
    """Columns, filters, search fields and the sort are names in CQL. The form's fields are dotted paths."""

    menu = ("Lists", "list")
    introduction = ""
    columns: Sequence[str] = ("record: Record",)
    filters: Sequence[str] = ()
    search_fields: Any = ("id==",)
    search_help_text = "Search by words or CQL"
    sort = "id"
    sections: Sequence[Section] = ()  # Without any, one section holds every field.
    help_texts: Mapping[str, str] = {}
    status_field = ""  # Shown as a badge beside the record's name.
    deletion_note = ""

    @property
    def resource(self) -> Resource[Any]:
        return registry.resource_for(self.model)

    # What subclasses may change.

    def own_views(self) -> dict[str, Any]:
        """More pages, by route. Each is named after its first fixed part."""
        return {}

    def shortlists(self) -> list[Shortlist]:
        return []

    def searched(self, search: Search, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        return search_box(search, records, text, self.search_fields)

    def bulk_actions(self, request: HttpRequest) -> dict[str, str]:
        """The label of each method that can be run on the ticked records."""
        return {"delete_chosen": "Delete"} if self.has_delete_permission(request) else {}

    def form_shape(self, request: HttpRequest, record: Any) -> types.Object:
        return (self.resource.layout_of(record) if record else self.resource.layout).shape

    def get_sections(self, request: HttpRequest, record: Any) -> Sequence[Section]:
        return self.sections or [Section("", list(editable_fields(self.form_shape(request, record))))]

    def fixed_paths(self, request: HttpRequest, record: Any) -> Sequence[str]:
        return ()

    def blank_document(self, request: HttpRequest) -> Document:
        return {}

    def panels(self, request: HttpRequest, record: Any) -> list[Panel]:
        return []

    def buttons(self, request: HttpRequest, record: Any) -> list[Button]:
        return []

    def owner_of(self, record: Any) -> Any:
        """The record whose page to go back to after adding or deleting this one."""
        return None

    def save_document(self, request: HttpRequest, document: Document, before: Document, version: int | None) -> Any:
        record = self.resource.build(document)
        writing.save(self.resource, [Change(record, version is None, version)], actor_of(request))
        return record

    # What they may use.

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return self.resource.readable(actor_of(request))

    def find(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if not (types.is_uuid(object_id) and (record := self.get_queryset(request).filter(id=object_id).first())):
            raise Http404
        return record

    def chosen(self, request: HttpRequest, records: QuerySet[Any]) -> QuerySet[Any]:
        """Those of the records that were ticked."""
        ids = [one for one in request.POST.getlist("_selected_action") if types.is_uuid(one)]
        return records.filter(id__in=ids)

    def may(self, request: HttpRequest, operation: Operation, record: Any = None) -> bool:
        """By the user's permissions, and by the record's units."""
        actor = actor_of(request)
        return self.resource.permits(actor, operation) and not (
            record and self.resource.out_of_reach([record.id], actor, operation)
        )

    def suggestions(self, request: HttpRequest, text: str) -> QuerySet[Any]:
        search = Search(self.resource, actor_of(request))
        try:
            return self.searched(search, sorted_by(search, self.get_queryset(request), self.sort), text)
        except QueryError:
            return self.model.objects.none()

    def page(self, request: HttpRequest, template: str, title: str, /, **context: Any) -> TemplateResponse:
        shared = self.admin_site.each_context(request) | {"opts": self.opts, "title": title}
        return TemplateResponse(request, template, shared | context)

    def related_panel(
        self, request: HttpRequest, model: Any, specs: Sequence[str], sort: str = "", **parent: Any
    ) -> list[Panel]:
        """A table of a record's children, if the user may view them. `parent` is the one field that names it."""
        pages: Any = admin.site.get_model_admin(model)
        if not pages.has_view_or_change_permission(request):
            return []
        ((column, parent_id),) = parent.items()
        records = pages.get_queryset(request).filter(**parent)
        shown = list(
            sorted_by(Search(pages.resource, actor_of(request)), records, sort or pages.sort)[: PANEL_ROWS + 1]
        )
        columns, name = columns_for(request, pages.resource, specs), pages.resource.wire_name(column)
        buttons = (
            [Button("See all", page_url(model, "changelist", q=f"{name}=={parent_id}"))]
            if len(shown) > PANEL_ROWS
            else []
        )
        if pages.has_add_permission(request):
            buttons.append(Button(f"Add {pages.opts.verbose_name}", page_url(model, "add", **{name: parent_id})))
        rows = table_rows(request, shown[:PANEL_ROWS], columns)
        return [
            Panel(capfirst(pages.opts.verbose_name_plural), [one.label for one in columns], rows, "None yet.", buttons)
        ]

    # The pages.

    def get_urls(self) -> list[Any]:
        views = {
            "import/": partial(import_page, self),
            "export/<str:file_format>/": self.export_view,
            "deleted/": partial(history.deleted_page, self),
        }
        stem = f"{self.opts.app_label}_{self.opts.model_name}"
        return [
            path(route, self.admin_site.admin_view(view), name=f"{stem}_{re.findall(r'([a-z-]+)/', route)[0]}")
            for route, view in (views | self.own_views()).items()
        ] + super().get_urls()

    def may_import(self, request: HttpRequest) -> bool:
        return bool(self.has_add_permission(request) or self.has_change_permission(request))

    def may_restore(self, request: HttpRequest) -> bool:
        return self.may(request, Operation.CREATE)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        actions = self.bulk_actions(request)
        if request.method == "POST":
            if request.POST.get("action") not in actions:
                raise PermissionDenied
            if not (records := list(self.chosen(request, self.get_queryset(request)))):
                messages.warning(request, "Tick some records first.")
            return (records and getattr(self, request.POST["action"])(request, records)) or redirect(
                request.get_full_path()
            )
        here = page_url(self.model, "changelist")
        buttons = [Button("Deleted", f"{here}deleted/")]
        buttons += [Button(label, f"{here}export/{kind}/?{request.GET.urlencode()}") for kind, label in EXPORTS.items()]
        if self.may_import(request):
            buttons.append(Button("Import", f"{here}import/"))
        if self.has_add_permission(request):
            buttons.append(Button(f"Add {self.opts.verbose_name}", f"{here}add/", primary=True))
        listing, title = Listing(self, request), capfirst(self.opts.verbose_name_plural)
        return self.page(request, "staff/list.html", str(title), listing=listing, buttons=buttons, bulk_actions=actions)

    def export_view(self, request: HttpRequest, file_format: str) -> HttpResponseBase:
        """Every page of the current results."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if file_format not in WRITERS:
            raise Http404
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            export(self.resource, Listing(self, request).records, file_format, file)
        except Unwritable as fault:
            file.close()
            messages.error(request, f"Nothing was exported. {fault}")
            return redirect(page_url(self.model, "changelist"))
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=f"{self.resource.name}.{file_format}")

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        record = self.find(request, object_id) if object_id else None
        may_save = self.may(request, Operation.UPDATE, record) if record else self.has_add_permission(request)
        if not may_save and (request.method == "POST" or not record):
            raise PermissionDenied
        edit = Edit(self, request, record, read_only=not may_save)
        if request.method == "POST" and (saved := edit.save()):
            messages.success(request, "Nothing was changed." if saved is record else f"Saved “{saved}”.")
            next_page = page_url(saved if record else self.owner_of(saved) or saved)
            return redirect(request.get_full_path() if "_addanother" in request.POST else next_page)
        return self.page(
            request,
            "staff/record.html",
            str(record or f"Add {self.opts.verbose_name}"),
            original=record,
            badge=badge(getattr(record, self.status_field)) if record and self.status_field else "",
            edit=edit,
            sections=[(section, [edit.form[path] for path in section.paths]) for section in edit.sections],
            panels=self.panels(request, record) if record else [],
            buttons=[*self.buttons(request, record), Button("History", page_url(record, "history"))] if record else [],
            may_save=may_save,
            may_delete=record and self.may(request, Operation.DELETE, record),
        )

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return history.history_page(self, request, self.find(request, object_id))

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        record = self.find(request, object_id)
        if not self.may(request, Operation.DELETE, record):
            raise PermissionDenied
        return self.delete_chosen(request, [record])

    def delete_chosen(self, request: HttpRequest, records: list[Any]) -> HttpResponse:
        what = f"“{records[0]}”" if len(records) == 1 else f"{len(records)} {self.opts.verbose_name_plural}"
        if "confirmed" in request.POST:
            try:
                self.delete_records(request, records)
            except Refused as refusal:
                messages.error(request, f"Nothing was deleted: {refusal}.")
            else:
                messages.success(request, f"Deleted {what}.")
                owner = self.owner_of(records[0]) if len(records) == 1 else None
                return redirect(page_url(owner) if owner else page_url(self.model, "changelist"))
        return self.page(request, "staff/delete.html", f"Delete {what}?", records=records, note=self.deletion_note)

    def delete_records(self, request: HttpRequest, records: list[Any]) -> None:
        writing.delete(self.resource, [record.id for record in records], actor_of(request))
