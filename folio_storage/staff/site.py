from typing import Any

from django.http import HttpRequest, JsonResponse
from django.urls import path
from unfold.sites import UnfoldAdminSite


class StaffSite(UnfoldAdminSite):
    index_title = "Home"

    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        self.disable_action("delete_selected")  # It would pass by the rules.

    def extra_urls(self) -> list[Any]:
        return [path("suggestions/<str:refers_to>/", self.admin_view(self.suggestions), name="suggestions")]

    def suggestions(self, request: HttpRequest, refers_to: str) -> JsonResponse:
        from folio_storage.staff import names  # The site is made before the models are ready.

        found = names.suggestions(request, refers_to, request.GET.get("q", "").replace("\x00", ""))
        return JsonResponse({"results": [{"id": key, "name": name} for key, name in found.items()]})
