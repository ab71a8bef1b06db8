"""The page that makes two records one."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Invalid, Refused
from folio_storage.records.models import Record
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import merges
from folio_storage.records.write.forwarding import addresses_into
from folio_storage.records.write.mergers import Pair, mergers
from folio_storage.records.write.references import counts_in_words
from folio_storage.staff.base import Views
from folio_storage.staff.forms.single_inputs import Picker
from folio_storage.staff.lists.list_page import ListPage
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import Button, Panel, link, page_url
from folio_storage.staff.records.differences import Difference, differences
from folio_storage.staff.records.record_page import FormPage


class MergePage(ListPage[R], FormPage[R]):
    """The Merge page, for a model that has a `Merger`. It goes before `RecordAdmin` among the bases."""

    def may_merge(self, request: HttpRequest) -> bool:
        return runs_alone() and self.may(request, Operation.UPDATE) and self.may(request, Operation.DELETE)

    def compared_as(self, document: Document, path: str) -> str:
        """Returns a field's value for the comparison, where it reads better in words of its own."""
        return ""

    def standard_views(self) -> Views:
        return super().standard_views() | {"<str:object_id>/merge/": self.merge_view}

    def bulk_actions(self, request: HttpRequest) -> dict[str, str]:
        return ({"merge_chosen": "Merge"} if self.may_merge(request) else {}) | super().bulk_actions(request)

    def buttons(self, request: HttpRequest, record: R) -> list[Button]:
        may_merge = self.may_merge(request) and self.may(request, Operation.UPDATE, record)
        return [*super().buttons(request, record), *([Button("Merge", page_url(record, "merge"))] if may_merge else [])]

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: object = None
    ) -> HttpResponse:
        """Shows a record's page. That of a merged record leads to the one that stayed."""
        if request.method == "GET" and types.is_uuid(object_id or ""):
            address = addresses_into(self.resource, actor_of(request)).filter(id=str(object_id)).first()
            if address and self.has_view_or_change_permission(request):
                messages.info(request, f"“{address}” was merged into this {self.opts.verbose_name}.")
                return redirect(page_url(self.model(id=address.survivor_id)))
        return super().changeform_view(request, object_id, form_url, extra_context)

    def merge_chosen(self, request: HttpRequest, records: list[R]) -> HttpResponse | None:
        """Leads from two ticked records to their Merge page, which offers to keep the older."""
        if len(records) != 2:
            messages.warning(request, f"Tick exactly two {self.opts.verbose_name_plural} to merge.")
            return None
        return redirect(_url_of(Pair(*sorted(records, key=lambda record: (record.created_date, record.id)))))

    def merge_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        """Asks for another record, and merges that into the one in the address."""
        staying = self.find(request, object_id)
        if not self.may_merge(request):
            raise PermissionDenied
        form = OtherForm(self, request, staying)
        if not form.is_valid():
            return self.page(
                request, "staff/records/merge.html", f"Merge with “{staying}”", original=staying, form=form
            )
        pair = Pair(staying, form.cleaned_data["other"])
        if "confirmed" in request.POST:
            try:
                with work_of(request) as work:
                    moved = merges.merge(self.resource, staying.id, pair.leaving.id, work)
            except Refused as refusal:
                messages.error(request, f"Nothing was merged: {refusal}.")
            else:
                also = f", with {counts_in_words(moved)}" if moved else ""
                messages.success(request, f"“{pair.leaving}” is merged into “{staying}”{also}.")
                return redirect(page_url(staying))
        title = f"Merge “{pair.leaving}” into “{staying}”?"
        return self.page(request, "staff/records/merge.html", title, original=staying, **self._prospect(request, pair))

    def _prospect(self, request: HttpRequest, pair: Pair[R]) -> dict[str, object]:
        actor = actor_of(request)
        moving = merges.what_moves(pair, actor)
        return {
            "pair": pair,
            "moving": counts_in_words(moving) if moving else "",
            "note": mergers[self.model].note,
            "objections": merges.objections(pair, actor),
            "comparison": self._comparison(request, pair),
            "other_way": _url_of(Pair(pair.leaving, pair.staying)),
        }

    def _comparison(self, request: HttpRequest, pair: Pair[R]) -> Panel:
        own = self.resource.document(pair.staying)
        gained = {change.path: change.after for change in self._differences(request, own, merges.outcome(pair))}
        rows = [
            [field.label, field.before, field.after, gained.get(field.path, field.before)]
            for field in self._differences(request, own, self.resource.document(pair.leaving))
        ]
        headings = ["Field", "Stays", "Is deleted", "After the merge"]
        return Panel("Where they differ", headings, [["Page", link(pair.staying), link(pair.leaving), ""], *rows], "")

    def _differences(self, request: HttpRequest, own: Document, other: Document) -> list[Difference]:
        found = differences(request, self.resource.layout.shape, own, other)
        for field in found:
            field.before = self.compared_as(own, field.path) or field.before
            field.after = self.compared_as(other, field.path) or field.after
        return found


class OtherForm(forms.Form):
    """Which record to merge into this one."""

    def __init__(self, admin: MergePage[R], request: HttpRequest, staying: R) -> None:
        super().__init__(request.GET if "other" in request.GET else None, label_suffix="")
        self.records: QuerySet[Record] = admin.get_queryset(request)
        self.staying: Record = staying
        self.picker = Picker(request, types.Uuid(admin.resource.kind))
        self.picker.offers_retired = True
        self.fields["other"] = forms.Field(widget=self.picker, label=f"The other {admin.opts.verbose_name}")

    def clean_other(self) -> Record:
        try:
            other_id = self.picker.id_for(self.cleaned_data["other"].strip())
        except Invalid as invalid:
            raise forms.ValidationError(f"It {invalid}.") from None
        other = self.records.filter(id=other_id).first() if other_id else None
        if not other:
            raise forms.ValidationError("That one is not in the list. It may have been merged or deleted already.")
        if other == self.staying:
            raise forms.ValidationError("Choose a different one from the one that stays.")
        return other


def _url_of(pair: Pair[R]) -> str:
    return page_url(pair.staying, "merge", other=pair.leaving.id)
