"""The health check."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from folio_storage.api.errors import text_response
from folio_storage.database.disks import full_disk
from folio_storage.gateway import runs_alone
from folio_storage.tenants import releases
from folio_storage.tenants.schemas import tenant_names, use_tenant

STATEMENT_SECONDS = 2  # Whoever asks will not wait as long as a client.


def health(request: HttpRequest) -> HttpResponse:
    if reason := full_disk():
        return text_response(reason, 503)
    with use_tenant(settings.FOLIO_DEFAULT_TENANT, statement_seconds=STATEMENT_SECONDS):
        reason = _reason_not_ready()
    if reason:
        return text_response(f"{reason}; run `migrate`", 503)
    return HttpResponse('"OK"', content_type="application/json")


def _reason_not_ready() -> str:
    """Returns why the tables cannot be used, if so. It looks at one tenant, whom no other's fault may stop."""
    if not (tenants := tenant_names()):
        return "there is no tenant yet" if runs_alone() else ""  # A gateway makes its own.
    tenant = settings.FOLIO_DEFAULT_TENANT if settings.FOLIO_DEFAULT_TENANT in tenants else tenants[0]
    with use_tenant(tenant, statement_seconds=STATEMENT_SECONDS):
        releases.refuse_if_newer()
        return "" if releases.is_migrated() else "the tables are older than this release"
