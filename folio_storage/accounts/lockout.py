import ipaddress
import logging
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.http import HttpRequest, HttpResponse

from folio_storage.records.types import is_unstorable
from folio_storage.tenants.schemas import current_tenant

logger = logging.getLogger("folio_storage.accounts")


def client_address(request: HttpRequest) -> str | None:
    """A proxy puts the address that it saw last in the list. What comes before is the client's own word."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "") if settings.FOLIO_BEHIND_PROXY else ""
    try:
        return str(ipaddress.ip_address(forwarded.rpartition(",")[2].strip().partition("%")[0]))
    except ValueError:
        return request.META.get("REMOTE_ADDR")


def locked_out(request: HttpRequest, response: Any = None, credentials: Any = None) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    return HttpResponse(
        f"Too many failed sign-ins for this user from this address. Try again in {seconds // 60} minutes.",
        status=429,
        content_type="text/plain; charset=utf-8",
        headers={"Retry-After": str(seconds)},
    )


def log_failed_sign_in(credentials: dict[str, Any], request: HttpRequest | None = None, **_: Any) -> None:
    """A name that is no user's is left out, as it is often a password typed in the wrong box."""
    typed = str(credentials.get("username", ""))
    is_known = not is_unstorable(typed) and get_user_model()._default_manager.filter(username=typed).exists()
    fields = {
        "tenant": current_tenant(),
        "user": typed if is_known else None,
        "address": client_address(request) if request else None,
    }
    logger.warning("sign-in failed", extra={"fields": fields})
