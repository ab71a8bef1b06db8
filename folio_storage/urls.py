"""Every address: the API, the staff pages, health and metrics."""

from django.contrib import admin
from django.urls import include, re_path
from django.views.generic import RedirectView

from folio_storage.api.swagger import SwaggerPage
from folio_storage.server.health import health
from folio_storage.server.metrics import metrics_page

urlpatterns = [
    re_path(r"", include("folio_storage.api.urls")),
    re_path(r"^admin/health/?$", health, name="health"),
    re_path(r"^admin/metrics/?$", metrics_page, name="metrics"),
    re_path(r"^admin/api/$", admin.site.admin_view(SwaggerPage.as_view()), name="swagger"),
    re_path(r"^admin/", admin.site.urls),
    re_path(r"^(?:admin)?$", RedirectView.as_view(pattern_name="admin:index")),
]

handler400 = "folio_storage.staff.site.error_pages.bad_request"
handler403 = "folio_storage.staff.site.error_pages.not_allowed"
handler404 = "folio_storage.staff.site.error_pages.not_found"
handler500 = "folio_storage.server.failure_responses.server_error"
