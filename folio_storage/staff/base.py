"""What every page of a resource shares: finding records, the user's rights, and the frame."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic
from uuid import UUID

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from unfold.admin import ModelAdmin

from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.records import registry
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.staff.additions import additions_to
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from folio_storage.staff.search_box import search_box, sorted_by

Views = dict[str, Callable[..., HttpResponseBase]]  # By route.


class ResourceAdmin(ModelAdmin, Generic[R]):
    """The base of a resource's pages. Search fields and the sort are names in CQL."""

    model: type[R]
    menu = ("Lists", "list")  # Its group in the sidebar, and its icon.
    search_fields: Sequence[str] = ("id==",)
    sort = "id"

    @property
    def resource(self) -> Resource[R]:
        return registry.resource_for(self.model)

    def own_views(self) -> Views:
        """More pages, by route. Each is named after its first fixed part."""
        return {}

    def standard_views(self) -> Views:
        """The routes that this kind of page has. Each base class adds its own."""
        return {}

    def owner_of(self, record: R) -> Record | None:
        """The record whose page to go back to after adding or deleting this one."""
        return None

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[R]) -> dict[UUID, str] | None:
        """A column's cells, in any table of these records, where they show more than what is stored."""
        return None

    def searched(self, search: Search, records: QuerySet[R], text: str) -> QuerySet[R]:
        return search_box(search, records, text, self.search_fields)

    def get_queryset(self, request: HttpRequest) -> QuerySet[R]:
        return self.resource.readable(actor_of(request))

    def find(self, request: HttpRequest, object_id: str) -> R:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        record = self.get_queryset(request).filter(id=object_id).first() if types.is_uuid(object_id) else None
        if not record:
            raise Http404
        return record

    def chosen(self, request: HttpRequest, records: QuerySet[R]) -> QuerySet[R]:
        """Returns those of the records that were ticked."""
        ids = [ticked for ticked in request.POST.getlist("_selected_action") if types.is_uuid(ticked)]
        return records.filter(id__in=ids)

    def may(self, request: HttpRequest, operation: Operation, record: R | None = None) -> bool:
        """Whether the user may do that, by their permissions and by the record's units."""
        actor = actor_of(request)
        if not self.resource.permits(actor, operation):
            return False
        return not (record and self.resource.out_of_reach([record.id], actor, operation))

    def suggestions(self, request: HttpRequest, text: str) -> QuerySet[R]:
        search = Search(self.resource, actor_of(request))
        try:
            return self.searched(search, sorted_by(search, self.get_queryset(request), self.sort), text)
        except QueryError:
            return self.model._default_manager.none()

    def page(self, request: HttpRequest, template: str, title: str, /, **context: object) -> TemplateResponse:
        shared = self.admin_site.each_context(request) | {"opts": self.opts, "title": title}
        return TemplateResponse(request, template, shared | context)

    def page_after(self, record: Record) -> str:
        """Returns the address of a saved record's page, or of the list if settling has found it spare."""
        is_there = type(record)._default_manager.filter(id=record.id).exists()
        return page_url(record) if is_there else page_url(self.model, "changelist")

    def get_urls(self) -> list[URLPattern]:
        stem = f"{self.opts.app_label}_{self.opts.model_name}"
        views = self.standard_views() | self.own_views()
        for addition in additions_to(self.model):
            views |= {route: partial(page, self) for route, page in addition.pages.items()}
        return [
            path(route, self.admin_site.admin_view(view), name=f"{stem}_{re.findall(r'([a-z-]+)/', route)[0]}")
            for route, view in views.items()
        ] + super().get_urls()

    def may_import(self, request: HttpRequest) -> bool:
        return bool(self.has_add_permission(request) or self.has_change_permission(request))


def admin_for(model: type[R]) -> ResourceAdmin[R]:
    found = admin.site.get_model_admin(model)
    assert isinstance(found, ResourceAdmin)
    return found
