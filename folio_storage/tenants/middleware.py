"""Finds out which tenant a request is for."""

from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponseBadRequest, HttpResponseBase
from django.http.request import split_domain_port

from folio_storage.database.failover import refuse_lossy_failover
from folio_storage.gateway import runs_alone
from folio_storage.tenants import releases, schemas, time_zone
from folio_storage.tenants.schemas import TenantError

NEED_NO_TENANT = ("/_/tenant", "/admin/health", "/admin/metrics")


class TenantMiddleware:
    """Runs each request inside its tenant, ahead of anything that reads a session or a token."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            with schemas.use_tenant(settings.FOLIO_DEFAULT_TENANT, statement_seconds=settings.FOLIO_STATEMENT_SECONDS):
                # Under plain gunicorn, nothing has done these two yet.
                refuse_lossy_failover()
                time_zone.adopt_kept_zone()
                tenant = requested_tenant(request)
        except TenantError as fault:
            return HttpResponseBadRequest(str(fault), content_type="text/plain; charset=utf-8")
        request.tenant = tenant  # type: ignore[attr-defined]
        with schemas.use_tenant(tenant, statement_seconds=settings.FOLIO_STATEMENT_SECONDS):
            if not request.path_info.startswith(NEED_NO_TENANT):
                releases.refuse_if_lately_newer()
            return self.get_response(request)


def requested_tenant(request: HttpRequest) -> str:
    named = request.META.get("HTTP_X_OKAPI_TENANT", "").lower()
    if request.path_info.startswith(NEED_NO_TENANT):
        return schemas.check_name(named or settings.FOLIO_DEFAULT_TENANT)
    if not named and not runs_alone() and not _is_for_a_browser(request.path_info):
        raise TenantError("Unable to process request Tenant must be set")  # FOLIO's words.
    try:
        host, _ = split_domain_port(request.get_host())
    except DisallowedHost:
        has_underscore = "_" in request.META.get("HTTP_HOST", "")
        advice = "write its underscores as hyphens" if has_underscore else "add it to FOLIO_ALLOWED_HOSTS"
        raise TenantError(f"unknown host name; {advice}") from None
    name: str = named or _tenant_at(host)
    if not schemas.tenant_exists(name):
        raise TenantError(f"unknown tenant {name[:40]!r}")
    return name


def _tenant_at(host: str) -> str:
    """Returns the tenant that a host name means. Only one under localhost cannot be the server's own name."""
    label = host.partition(".")[0].replace("-", "_")  # A host name cannot have an underscore.
    known = schemas.recent_tenant_names()
    if label in known:
        return label
    is_meant = host.endswith(".localhost") and (len(known) > 1 or len(schemas.tenant_names()) > 1)
    return label if is_meant else settings.FOLIO_DEFAULT_TENANT


def _is_for_a_browser(path: str) -> bool:
    return path in ("/", "/admin", "/openapi.json") or path.startswith("/admin/")
