"""What a client is told when a request fails for reasons that are not its own."""

import logging
import sys

from django.db import ProgrammingError, connections
from django.http import HttpRequest, HttpResponse

from folio_storage.api.errors import text_response
from folio_storage.database.disks import full_disk_behind
from folio_storage.database.failover import LossyFailover
from folio_storage.database.faults import first_line, is_locked_out, is_passing, limit_passed, may_take_effect
from folio_storage.tenants.releases import NewerData
from folio_storage.tenants.schemas import current_tenant, tenant_names

RETRY_SECONDS = 2
MAKE_ROOM = "whoever runs the server must free some space"

logger = logging.getLogger(__name__)


def server_error(request: HttpRequest) -> HttpResponse:
    fault = sys.exception() or Exception()
    if reason := limit_passed(fault):
        return text_response(f"This cannot be done: {reason}.", 400)
    if isinstance(fault, ProgrammingError) and current_tenant() not in tenant_names():  # Removed a moment ago.
        return text_response(f"unknown tenant {current_tenant()!r}", 400)
    if isinstance(fault, NewerData | LossyFailover):
        logger.error("%s", fault)
        return _unavailable(str(fault))
    if reason := full_disk_behind(fault):
        return _no_room(reason, fault)
    if not is_passing(fault):
        return text_response("internal server error, contact administrator", 500)
    logger.warning("The database failed a request: %s", first_line(fault))
    if is_locked_out(fault):
        return _unavailable("the database is busy with other work on these records; try again shortly")
    connections.close_all()
    if may_take_effect(fault):
        return _unavailable(
            "the database did not confirm this write, and it may yet take effect; check before you try again"
        )
    return _unavailable("the database is not available; try again shortly")


def _no_room(reason: str, fault: BaseException) -> HttpResponse:
    logger.error("a disk is full", extra={"fields": {"reason": reason, "fault": first_line(fault)}})
    connections.close_all()
    doubt = ". This write may yet take effect; check before you try again" if may_take_effect(fault) else ""
    return text_response(f"{reason}; {MAKE_ROOM}{doubt}", 507)


def _unavailable(message: str) -> HttpResponse:
    response = text_response(message, 503)
    response["Retry-After"] = str(RETRY_SECONDS)
    return response
