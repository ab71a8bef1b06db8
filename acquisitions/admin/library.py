"""The one page for the library's own details."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse

from acquisitions.models import LibraryDetails
from folio_storage.records.models import Record
from folio_storage.staff.base import Views
from folio_storage.staff.parts import Section, page_url
from folio_storage.staff.records.history_page import HistoryPages
from folio_storage.staff.records.record_page import FormPage

TITLE = "Library details"


@admin.register(LibraryDetails)
class LibraryDetailsAdmin(FormPage[LibraryDetails], HistoryPages[LibraryDetails]):
    menu = ("Vendors and funds", "local_library")
    sections = (Section("", "name email phone address currency", "Orders and claim letters go out under these."),)
    help_texts = {
        "email": "Vendors' replies go here.",
        "currency": "What the library counts in, such as USD, EUR or GBP.",
        "address": "As on an envelope, on several lines.",
    }

    def standard_views(self) -> Views:
        return {}  # Nothing is deleted here, so there is no Deleted page.

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: object = None) -> HttpResponse:
        raise Http404

    def page_after(self, record: Record) -> str:
        """Leads back to Home once they are first given, as that has the next step."""
        return page_url(record) if record.version > 1 else reverse("admin:index")

    def changelist_view(self, request: HttpRequest, extra_context: object = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if details := LibraryDetails.objects.first():
            return redirect(page_url(details))
        if self.has_add_permission(request):
            return redirect(page_url(LibraryDetails, "add"))
        return self.page(request, "acquisitions/no_details.html", TITLE)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: object = None) -> HttpResponse:
        if not LibraryDetails.objects.exists():
            return self.changeform_view(request)
        if request.method == "POST":
            messages.warning(request, "Nothing was saved, as these details were filled in just now. Check them.")
        return self.changelist_view(request)

    def page(self, request: HttpRequest, template: str, title: str, /, **context: Any) -> TemplateResponse:
        if edit := context.get("edit"):
            edit.form.fields["address"].widget.is_wide = True
            title = TITLE
            context |= {"is_the_only_one": True, "may_delete": False}
        return super().page(request, template, title, **context)
