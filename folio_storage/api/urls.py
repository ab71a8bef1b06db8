"""The API's addresses."""

from django.conf import settings
from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView

from folio_storage.api.routes import url_patterns

urlpatterns = [
    *url_patterns(settings.FOLIO_AUTH),
    path("openapi.json", SpectacularJSONAPIView.as_view(), name="schema"),
]
