"""The pages on which a library defines its own fields."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html_join
from django.views.decorators.http import require_POST

from folio_storage.database.expressions import Sql
from folio_storage.records.actor import Operation
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.schema.documents import Document
from folio_storage.records.write.references import counts_in_words
from folio_storage.staff.base import Views
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Panel, Section, When, link_to, page_url
from folio_storage.staff.records.record_admin import RecordAdmin
from orders.models import CustomField, PoLine, PurchaseOrder
from orders.models.custom_fields import PLAIN_TEXT, REPEATING_TYPES, SELECT_TYPES, TEXT_TYPES
from orders.services.custom_fields import usage
from orders.workflow.lists.custom_fields import field_move

Type, Entity = CustomField.Type, CustomField.Entity
FORMAT, OPTIONS, SORTING = "textField.fieldFormat", "selectField.options.values", "selectField.options.sortingOrder"
MOVES = {"up": -1, "down": 1}


@admin.register(CustomField)
class CustomFieldAdmin(RecordAdmin[CustomField]):
    menu = ("Lists", "edit_note")
    introduction = "Your library's own fields on orders and order lines, in the order in which the forms show them."
    columns = ("name", "entityType", "type", "required", "visible", "order: Position")
    filters = ("entityType", "type")
    search_fields = ("name", "helpText")
    sort = "order"
    sort_values = {"order": Sql("ROW({} <> {}, {})", F("entity_type"), Entity.ORDER.value, F("position"))}
    shown_when = {
        FORMAT: When("type", TEXT_TYPES),
        "required": When("type", [kind for kind in Type if kind != Type.CHECKBOX]),
        "isRepeatable": When("type", REPEATING_TYPES),
        "checkboxField.default": When("type", [Type.CHECKBOX]),
        SORTING: When("type", SELECT_TYPES),
        OPTIONS: When("type", SELECT_TYPES),
    }
    help_texts = {
        "helpText": "Shown under the field on the forms.",
        "visible": "A field that is not visible keeps its values, but is on no form or filter.",
        "required": "New records need a value. Older ones can still be saved without.",
        "isRepeatable": "A record can have several values.",
    }

    def get_sections(self, request: HttpRequest, record: CustomField | None) -> list[Section]:
        paths = f"name entityType type {FORMAT} {SORTING} helpText {OPTIONS} checkboxField.default"
        note = "Where a field is shown, its kind and what it must hold cannot be changed later."
        if record:
            note = f"Programs and CQL know it as {CUSTOM_FIELDS}.{record.key}."
        return [Section("", f"{paths} isRepeatable required visible", note)]

    def fixed_paths(self, request: HttpRequest, record: CustomField | None) -> list[str]:
        return ["entityType", "type", FORMAT] if record else []

    def blank_document(self, request: HttpRequest) -> Document:
        return {
            "entityType": Entity.ORDER.value,
            "type": Type.SHORT_TEXT.value,
            "textField": {"fieldFormat": PLAIN_TEXT},
            "selectField": {"options": {"sortingOrder": "CUSTOM"}},
        }

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[CustomField]) -> dict[UUID, str] | None:
        if column != "order" or not self.may(request, Operation.UPDATE):
            return None
        button = '<button class="folio-button small" formaction="{}" name="move" value="{}" aria-label="{}">{}</button>'
        return {
            field.id: format_html_join(
                " ", button, ((page_url(field, "move"), way, f"Move {field} {way}", way.title()) for way in MOVES)
            )
            for field in records
        }

    def panels(self, request: HttpRequest, record: CustomField) -> list[Panel]:
        actor = actor_of(request)
        uses = usage.uses_of(record, actor)
        title = f"Used by {counts_in_words(uses)}" if uses else "No record uses it yet"
        rows = []
        if uses and record.options:
            counts = usage.uses_by_option(record, actor)
            rows = [[self._link(record, option_id), f"{counts[option_id]:,}"] for option_id in record.labels]
        return [Panel(title, ["Option", "Records"], rows, "")]

    def get_deletion_note(self, request: HttpRequest, records: list[CustomField]) -> str:
        actor = actor_of(request)
        sentences = []
        for field in records:
            uses = usage.uses_of(field, actor)
            if usage.is_kept_from(field, actor):
                sentences.append(f"You cannot delete “{field}”, as records of a unit that you are not in use it.")
            elif uses:
                sentences.append(f"“{field}” is used by {counts_in_words(uses)}, and its values are deleted with it.")
            else:
                sentences.append(f"No record uses “{field}”.")
        return " ".join([*sentences, "Restoring a field brings its values back."])

    def own_views(self) -> Views:
        return {"<str:object_id>/move/": require_POST(self.move_view)}

    def move_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        field = self.find(request, object_id)
        if not self.may(request, Operation.UPDATE):
            raise PermissionDenied
        with work_of(request) as work:
            field_move(field, MOVES.get(request.POST.get("move", ""), 0), work)
        return redirect(page_url(CustomField, "changelist"))

    def _link(self, field: CustomField, option_id: str) -> str:
        model = PurchaseOrder if field.entity_type == Entity.ORDER else PoLine
        url = page_url(model, "changelist", q=f"{CUSTOM_FIELDS}.{field.key}=={option_id}")
        return link_to(url, field.labels[option_id])
