"""The page on which staff try the API."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from drf_spectacular.views import SpectacularSwaggerView

from folio_storage.accounts.models import Token
from folio_storage.accounts.tokens import issue_token


class SwaggerPage(SpectacularSwaggerView):
    """Swagger UI, holding a short-lived token of the signed-in user. The API itself never accepts a session."""

    def dispatch(self, request: Any, *args: object, **kwargs: object) -> Any:
        self.staff_user = request.user
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: Any, *args: object, **kwargs: object) -> Any:
        response = super().get(request, *args, **kwargs)
        lifetime = timedelta(seconds=settings.FOLIO_TOKEN_SECONDS)
        _, secret = issue_token(self.staff_user, name="Swagger UI", lifetime=lifetime, kind=Token.Kind.ACCESS)
        response.data["settings"] = (
            f'{{docExpansion: "none", onComplete: () => ui.preauthorizeApiKey("token", "{secret}")}}'
        )
        return response
