"""A record's page: its form, with the heading, panels and buttons around it."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect

from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Refused
from folio_storage.records.schema import types
from folio_storage.records.workflow import restores
from folio_storage.records.write.forwarding import survivor_of
from folio_storage.staff.additions import additions_to
from folio_storage.staff.forms.unsaved_forms import unsaved_page
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Button, Panel, page_url
from folio_storage.staff.records.edits import Edit, FormAdmin
from folio_storage.staff.wording import badge, refusal_in_words

THEN = "_then"  # The address of the button that was pressed while the form had unsaved changes.
RESTORE = "_restore"


class FormPage(FormAdmin[R]):
    status_field = ""  # Shown as a badge beside the record's name.
    enter_moves_on = False  # For a form that is scanned into, as a scanner ends with Enter.
    record_template = "staff/records/record.html"

    def form_context(self, request: HttpRequest, record: R | None) -> dict[str, Any]:
        """Returns more context for `record_template`."""
        return {}

    def adding_title(self, request: HttpRequest) -> str:
        return f"Add {self.opts.verbose_name}"

    def page_after_adding(self, request: HttpRequest, record: R) -> str:
        if "_addanother" in request.POST:
            return request.get_full_path()
        return self.page_after(self.owner_of(record) or record)

    def heading(self, request: HttpRequest, record: R) -> str:
        return str(record)

    def heading_badge(self, request: HttpRequest, record: R) -> str:
        if not self.status_field:
            return ""
        own = self.own_cells(request, self.resource.wire_name(self.status_field), [record]) or {}
        return own.get(record.id) or badge(getattr(record, self.status_field))

    def panels(self, request: HttpRequest, record: R) -> list[Panel]:
        return []

    def buttons(self, request: HttpRequest, record: R) -> list[Button]:
        return []

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: object = None
    ) -> HttpResponse:
        if request.method == "POST" and object_id and (page := self._meet_deletion(request, object_id)):
            return page
        record = self.find(request, object_id) if object_id else None
        may_save = self.may(request, Operation.UPDATE, record) if record else self.has_add_permission(request)
        if not may_save and (request.method == "POST" or not record):
            raise PermissionDenied
        edit = Edit(self, request, record, read_only=not may_save)
        if request.method == "POST" and (saved := edit.save()):
            messages.success(request, "Nothing was changed." if saved is record else f"Saved “{saved}”.")
            return self._go_on(request, saved) if record else redirect(self.page_after_adding(request, saved))
        panels = self._all_panels(request, record) if record else []
        buttons = self._all_buttons(request, record) if record else []
        return self.page(
            request,
            self.record_template,
            self.heading(request, record) if record else self.adding_title(request),
            original=record,
            badge=self.heading_badge(request, record) if record else "",
            edit=edit,
            sections=edit.laid_out(),
            panels=panels,
            buttons=buttons,
            has_next_step=any(button.primary for button in _buttons_on_page(panels, buttons)),
            enter_moves_on=self.enter_moves_on,
            may_save=may_save,
            may_delete=record and self.may(request, Operation.DELETE, record),
            **self.form_context(request, record),
        )

    def _meet_deletion(self, request: HttpRequest, object_id: str) -> HttpResponse | None:
        """Offers to restore a record that was deleted while its form was open. None if the save can go ahead."""
        is_gone = types.is_uuid(object_id) and not self.model._default_manager.filter(id=object_id).exists()
        if not (is_gone and self.may(request, Operation.UPDATE)):
            return None
        if not (deletion := restores.deletion_of(self.resource, UUID(object_id), actor_of(request))):
            return None

        deleted, event = deletion
        who = (event.pgh_context or {}).get("user") or "Someone"
        advice = "Nothing is saved yet."
        if survivor_of(object_id):
            title = f"{who} merged this into another {self.opts.verbose_name} while you were editing"
            return unsaved_page(request, title, "Nothing was saved. You can copy what you typed from below.", button="")
        title = f"{who} deleted this {deleted.model._meta.verbose_name} while you were editing"
        if not deleted.permits(actor_of(request), Operation.CREATE):
            return unsaved_page(request, title, f"{advice} Ask a colleague to restore it, and then send this again.")
        if RESTORE in request.POST:
            try:
                with work_of(request) as work:
                    restores.bring_back(deleted, [event], work)
                return self._meet_deletion(request, object_id)  # It may have been deleted before its parent.
            except Refused as refusal:
                advice = f"It could not be restored: {refusal_in_words(refusal, deleted)}."
        return unsaved_page(request, title, advice, button="Restore it, and save my changes", step=RESTORE)

    def _all_panels(self, request: HttpRequest, record: R) -> list[Panel]:
        added = [panel for addition in additions_to(self.model) for panel in addition.panels(request, record)]
        return [*added, *self.panels(request, record)]

    def _all_buttons(self, request: HttpRequest, record: R) -> list[Button]:
        added = [button for addition in additions_to(self.model) for button in addition.buttons(request, record)]
        return [*added, *self.buttons(request, record), Button("History", page_url(record, "history"))]

    def _go_on(self, request: HttpRequest, saved: R) -> HttpResponse:
        """Redirects to the button that was pressed, if the saved record's page still has it."""
        if "_addanother" in request.POST:
            return redirect(request.get_full_path())
        pressed = request.POST.get(THEN)
        if pressed and (record := self.get_queryset(request).filter(id=saved.id).first()):
            for button in _buttons_on_page(self._all_panels(request, record), self._all_buttons(request, record)):
                if button.url == pressed:
                    return HttpResponseRedirect(button.url, preserve_request=button.posts)
            messages.warning(request, "The button that you pressed no longer applies, so nothing more was done.")
        return redirect(self.page_after(saved))


def _buttons_on_page(panels: Sequence[Panel], buttons: Sequence[Button]) -> list[Button]:
    return [*buttons, *(button for panel in panels for button in panel.buttons)]
