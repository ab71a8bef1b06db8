"""A record's History page, and a list's Deleted page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.cql.fields import known_fields
from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import MissingParent, Refused
from folio_storage.records.history import DELETED, Event
from folio_storage.records.models import Record
from folio_storage.records.schema import types
from folio_storage.records.workflow import restores
from folio_storage.records.write import checks
from folio_storage.staff.base import ResourceAdmin, Views
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import page_url
from folio_storage.staff.records.differences import Difference, differences
from folio_storage.staff.records.edits import with_custom_fields
from folio_storage.staff.search_box import query_fault_in_words, search_box
from folio_storage.staff.wording import refusal_in_words

PER_PAGE = 50


@dataclass
class Entry:
    what: str
    when: datetime | None
    who: str | None
    via: str = ""
    changes: list[Difference] = field(default_factory=list)
    restore_url: str = ""  # The record's form, filled in as it was before this change.


class HistoryPages(ResourceAdmin[R]):
    def standard_views(self) -> Views:
        return super().standard_views() | {"deleted/": self.deleted_view}

    def may_restore(self, request: HttpRequest) -> bool:
        return self.may(request, Operation.CREATE)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: object = None) -> HttpResponse:
        return self.history_of(request, self.find(request, object_id))

    def history_of(self, request: HttpRequest, record: R) -> HttpResponse:
        events = restores.earlier_states(record, actor_of(request))
        page = Paginator(events, PER_PAGE).get_page(request.GET.get("p"))
        after = events[page.start_index() - 2] if page.has_previous() else record
        custom = self.resource.custom_values(with_former=True)
        documents = [restores.document_of(self.resource, state, custom) for state in (after, *page)]
        shape = with_custom_fields(self.resource.layout.shape, documents, custom)
        may_restore = self.may(request, Operation.UPDATE, record)
        entries = []
        for event, (newer, older) in zip(page, pairwise(documents), strict=True):
            if event.pgh_label == DELETED:
                entries += [Entry("Restored", after.updated_date, after.updated_by_username), _entry("Deleted", event)]
            else:
                entry = _entry("Changed", event)
                entries.append(entry)
                entry.changes = differences(request, shape, older, newer)
                entry.restore_url = page_url(record, version=event.pgh_id) if may_restore and entry.changes else ""
            after = event
        if not page.has_next():
            entries.append(Entry("Created", after.created_date, after.created_by_username))
        return self.page(
            request,
            "staff/records/history.html",
            f"History of {record}",
            original=record,
            entries=entries,
            page=page,
            back=page_url(record),
        )

    def deleted_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        resource, actor = self.resource, actor_of(request)
        text = request.GET.get("q", "")
        events = restores.deleted_records(resource, actor).order_by("-pgh_id")
        if request.method == "POST":
            return self._restore(request, events)
        own_fields = [name for name in self.search_fields if name.removesuffix("==") in known_fields(resource)]
        try:
            events = search_box(Search(resource, actor), events, text, own_fields)
        except QueryError as fault:
            messages.error(request, query_fault_in_words(fault))
        page = Paginator(events, PER_PAGE).get_page(request.GET.get("p"))
        records = [restores.as_record(resource, event) for event in page]
        rows = zip(records, _parents_names(request, records), (_entry("Deleted", event) for event in page), strict=True)
        title = f"Deleted {self.opts.verbose_name_plural}"
        return self.page(
            request,
            "staff/records/deleted.html",
            title,
            rows=list(rows),
            page=page,
            text=text,
            may_restore=self.may_restore(request),
        )

    def _restore(self, request: HttpRequest, events: QuerySet[Any]) -> HttpResponse:
        if not self.may_restore(request):
            raise PermissionDenied
        chosen = request.POST.get("restore", "")
        if types.is_uuid(chosen) and (event := events.filter(id=chosen).first()):
            try:
                with work_of(request) as work:
                    restores.bring_back(self.resource, [event], work)
            except MissingParent:
                messages.error(
                    request, "It was not restored, because what it belonged to is deleted too. Restore that first."
                )
            except Refused as refusal:
                messages.error(request, f"It was not restored: {refusal_in_words(refusal, self.resource)}.")
            else:
                record = restores.as_record(self.resource, event)
                messages.success(request, f"Restored “{record}”.")
                return redirect(self.page_after(record))
        return redirect(request.get_full_path())


def _parents_names(request: HttpRequest, records: Sequence[Record]) -> list[str]:
    """What each belonged to, where that is still there. It tells one “Physical piece 1” from the next."""
    references = checks.references(type(records[0])) if records else []
    if not references:
        return [""] * len(records)
    ids = [str(getattr(record, references[0].attname)) for record in records]
    names = names_of(request, references[0].related_model._meta.label, ids)
    return ["" if names.get(parent_id, parent_id) == parent_id else names[parent_id] for parent_id in ids]


def _entry(what: str, event: Event) -> Entry:
    context = event.pgh_context or {"via": "the database"}
    return Entry(what, event.pgh_created_at, context.get("user"), context.get("via", ""))
