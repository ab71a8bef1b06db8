"""The admin site, which wraps every page, and has the addresses that belong to no one resource."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from unfold.sites import UnfoldAdminSite


class StaffSite(UnfoldAdminSite):
    index_title = "Home"

    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        self.disable_action("delete_selected")  # It would pass by the rules.

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:  # noqa: FBT001
        """Wraps every page, so that no form is stored twice, and none is lost with its sign-in."""
        from folio_storage.staff.forms import submissions, unsaved_forms  # The site is made before the models.

        return unsaved_forms.keeping_what_was_typed(super().admin_view(submissions.stored_once(view), cacheable))

    def extra_urls(self) -> list[URLPattern]:
        from folio_storage.staff.imports import import_page  # The site is made before the models are ready.

        return [
            path("suggestions/<str:refers_to>/", self.admin_view(self.suggestions), name="suggestions"),
            path("import/", self.admin_view(import_page.import_view), name="import"),
            path("import/sample/", self.admin_view(import_page.sample_view), name="import_sample"),
            path("r/<path:content_type_id>/<path:object_id>/", self.admin_view(self.view_on_site)),
        ]

    def app_index(self, request: HttpRequest, app_label: str, extra_context: object = None) -> HttpResponse:
        return redirect("admin:index")  # Staff go by task, not by Django app.

    def password_change(self, request: HttpRequest, extra_context: dict[str, object] | None = None) -> HttpResponseBase:
        from django.contrib.auth.views import PasswordChangeView  # The site is made before the models are ready.

        from folio_storage.accounts.forms import OwnPasswordForm

        return PasswordChangeView.as_view(
            form_class=OwnPasswordForm,
            success_url=reverse("admin:password_change_done"),
            extra_context=self.each_context(request) | (extra_context or {}),
        )(request)

    def autocomplete_view(self, request: HttpRequest) -> HttpResponse:
        raise Http404  # Django's would take our search fields for its own kind. Pickers ask `suggestions`.

    def view_on_site(self, request: HttpRequest, **_: str) -> HttpResponse:
        raise Http404  # There is no public site, and Django's would look the record up for anyone.

    def suggestions(self, request: HttpRequest, refers_to: str) -> JsonResponse:
        from folio_storage.staff import names  # The site is made before the models are ready.

        text = request.GET.get("q", "").replace("\x00", "").strip()
        with_retired = bool(request.GET.get("retired"))
        results = [
            {"id": str(record.pk), "name": str(record)} | ({"code": record.code} if hasattr(record, "code") else {})
            for record in names.suggested(request, refers_to.replace("\x00", ""), text, with_retired=with_retired)
        ]
        if text and names.may_add(request, refers_to) and not names.is_listed(request, refers_to, text):
            results.append({"id": names.NEW + text, "name": f"Add “{text}” as a new {refers_to}"})
        return JsonResponse({"results": results})
