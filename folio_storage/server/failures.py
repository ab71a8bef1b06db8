"""What a client is told when a request fails for reasons that are not its own."""

import logging
import sys

import psycopg2.errors
from django.conf import settings
from django.db import InterfaceError, OperationalError, connections
from django.http import HttpRequest, HttpResponse

from folio_storage.api.errors import text_response

RETRY_SECONDS = 2

logger = logging.getLogger(__name__)


def is_passing(fault: BaseException | None) -> bool:
    """The database is away, is no longer the primary, or gave up on a deadlock with a load."""
    was_demoted = isinstance(fault and fault.__cause__, psycopg2.errors.ReadOnlySqlTransaction)
    return was_demoted or isinstance(fault, OperationalError | InterfaceError)


def server_error(request: HttpRequest) -> HttpResponse:
    fault = sys.exception()
    if not fault or not is_passing(fault):
        return text_response("internal server error, contact administrator", 500)
    if isinstance(fault.__cause__, psycopg2.errors.QueryCanceled):
        return text_response(f"This took the database more than {settings.FOLIO_STATEMENT_SECONDS} seconds.", 400)
    logger.warning("The database failed a request: %s", str(fault).strip().partition("\n")[0])
    connections.close_all()
    response = text_response("the database is not available; try again shortly", 503)
    response["Retry-After"] = str(RETRY_SECONDS)
    return response
