from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponseBadRequest, HttpResponseBase

from folio_storage.tenants.schemas import TenantError, recent_tenant_names, tenant_names, use_tenant


class TenantMiddleware:
    """Runs each request inside its tenant, ahead of anything that reads a session or a token."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            tenant = requested_tenant(request)
        except TenantError as fault:
            return HttpResponseBadRequest(str(fault), content_type="text/plain; charset=utf-8")
        with use_tenant(tenant, statement_seconds=settings.FOLIO_STATEMENT_SECONDS):
            return self.get_response(request)


def requested_tenant(request: HttpRequest) -> str:
    try:
        host = request.get_host()
    except DisallowedHost:
        raise TenantError("unknown host name; add it to FOLIO_ALLOWED_HOSTS") from None
    if name := request.META.get("HTTP_X_OKAPI_TENANT", "").lower():
        if name not in recent_tenant_names() and name not in tenant_names():
            raise TenantError(f"unknown tenant {name[:40]!r}")
        return str(name)
    label = host.partition(".")[0].partition(":")[0].lower()
    return label if label in recent_tenant_names() else settings.FOLIO_DEFAULT_TENANT
