"""The page that asks before records are deleted."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Fault, Refused, Unseen, rule_fault
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import workflow_of
from folio_storage.records.write.references import dependents, uses_in_words
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import page_url
from folio_storage.staff.wording import refusal_in_words


class DeletePage(ResourceAdmin[R]):
    deletion_note = ""

    def get_deletion_note(self, request: HttpRequest, records: list[R]) -> str:
        return self.deletion_note

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: object = None) -> HttpResponse:
        record = self.find(request, object_id)
        if not self.may(request, Operation.DELETE, record):
            raise PermissionDenied
        return self.delete_chosen(request, [record])

    def delete_chosen(self, request: HttpRequest, records: list[R]) -> HttpResponse:
        what = self._named(records)
        if reasons := self.reasons_to_keep(records, actor_of(request)):
            return self._in_use_page(request, records, reasons)
        if "confirmed" in request.POST:
            try:
                self.delete_records(request, records)
            except Refused as refusal:
                messages.error(request, f"Nothing was deleted: {refusal_in_words(refusal, self.resource)}.")
            else:
                messages.success(request, f"Deleted {what}.")
                owner = self.owner_of(records[0]) if len(records) == 1 else None
                return redirect(page_url(owner) if owner else page_url(self.model, "changelist"))
        note = self.get_deletion_note(request, records)
        return self.page(request, "staff/records/delete.html", f"Delete {what}?", records=records, note=note)

    def reasons_to_keep(self, records: list[R], actor: Actor) -> list[Fault]:
        """The library's reasons, and for the other records those of storage, which hold behind a gateway too."""
        workflow = workflow_of(self.resource)
        reasons = workflow.reasons_to_keep(records, actor)
        others = {record.id for record in records} - {reason.record_id for reason in reasons}
        return reasons + [
            rule_fault(f"It has {uses_in_words(children, actor)}, which must be deleted first", record_id=record_id)
            for record_id, children in dependents(self.resource, others, also_deleted=workflow.takes_along).items()
        ]

    def _in_use_page(self, request: HttpRequest, records: list[R], reasons: list[Fault]) -> HttpResponse:
        """Says why the records cannot be deleted, before any confirmation, and offers to retire them."""
        actor = actor_of(request)
        why = {reason.record_id: reason for reason in reasons}
        workflow = workflow_of(self.resource)
        in_use = [record for record in records if record.id in why]
        may_retire = self.resource.retirement and self.may(request, Operation.UPDATE)
        to_retire = [record for record in in_use if may_retire and not self.resource.is_retired(record)]
        if "retire" in request.POST and to_retire:
            try:
                with work_of(request) as work:
                    steps.amend(to_retire, self.resource.retiring_fields(is_retired=True), work)
            except Unseen:
                messages.warning(request, "Nothing was retired yet. Read what it would do, and press again.")
            except Refused as refusal:
                messages.error(request, f"Nothing was retired: {refusal_in_words(refusal, self.resource)}.")
            else:
                messages.success(request, f"Retired {self._named(to_retire)}.")
                return redirect(page_url(self.model, "changelist"))
        return self.page(
            request,
            "staff/records/in_use.html",
            f"{self._named(in_use)} cannot be deleted",
            records=records,
            rows=[(record, why[record.id], workflow.effect_of_retiring(record, actor)) for record in in_use],
            may_retire=bool(to_retire),
        )

    def _named(self, records: list[R]) -> str:
        return f"“{records[0]}”" if len(records) == 1 else f"{len(records)} {self.opts.verbose_name_plural}"

    def delete_records(self, request: HttpRequest, records: list[R]) -> None:
        with work_of(request) as work:
            steps.delete(self.resource, records, work)
