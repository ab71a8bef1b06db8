"""What a client is told when a request fails for reasons that are not its own."""

import logging
import sys

from django.db import ProgrammingError, connections
from django.http import HttpRequest, HttpResponse

from folio_storage.api.errors import text_response
from folio_storage.database.faults import is_passing, limit_passed
from folio_storage.tenants.schemas import current_tenant, tenant_names

RETRY_SECONDS = 2

logger = logging.getLogger(__name__)


def server_error(request: HttpRequest) -> HttpResponse:
    fault = sys.exception() or Exception()
    if reason := limit_passed(fault):
        return text_response(f"This cannot be done: {reason}.", 400)
    if isinstance(fault, ProgrammingError) and current_tenant() not in tenant_names():  # Removed a moment ago.
        return text_response(f"unknown tenant {current_tenant()!r}", 400)
    if not is_passing(fault):
        return text_response("internal server error, contact administrator", 500)
    logger.warning("The database failed a request: %s", str(fault).strip().partition("\n")[0])
    connections.close_all()
    response = text_response("the database is not available; try again shortly", 503)
    response["Retry-After"] = str(RETRY_SECONDS)
    return response
