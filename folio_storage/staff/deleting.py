"""The page that asks before records are deleted."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records import working
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Refused
from folio_storage.staff.acting import work_of
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.parts import page_url


class DeletePage(ResourceAdmin[R]):
    deletion_note = ""

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: object = None) -> HttpResponse:
        record = self.find(request, object_id)
        if not self.may(request, Operation.DELETE, record):
            raise PermissionDenied
        return self.delete_chosen(request, [record])

    def delete_chosen(self, request: HttpRequest, records: list[R]) -> HttpResponse:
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

    def delete_records(self, request: HttpRequest, records: list[R]) -> None:
        with work_of(request) as work:
            working.delete(self.resource, records, work)
