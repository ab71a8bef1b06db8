"""Slows down guessing at passwords, and keeps nothing that a failed sign-in typed but a user's name."""

import logging
from typing import Any

from axes.handlers.database import AxesDatabaseHandler
from axes.helpers import get_client_username
from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.crypto import salted_hmac

from folio_storage.accounts.addresses import claimed_network, client_address
from folio_storage.accounts.models import User
from folio_storage.records.schema.types import is_unstorable
from folio_storage.tenants.schemas import current_tenant

logger = logging.getLogger("folio_storage.accounts")


class Lockout(AxesDatabaseHandler):
    """Counts failures by name, address and claimed address. Axes' column for the browser's name holds the last.

    Behind an undeclared proxy a guesser then shuts out nobody else, and one who makes up claims runs out of them.
    """

    def filter_user_attempts(self, request: Any, credentials: Any = None) -> list[QuerySet[AccessAttempt]]:
        request.axes_user_agent = claimed_network(request) or ""
        return super().filter_user_attempts(request, credentials)

    def get_failures(self, request: Any, credentials: Any = None) -> int:
        claims = AccessAttempt.objects.filter(
            username=get_client_username(request, credentials),
            ip_address=request.axes_ip_address,
            attempt_time__gte=request.axes_attempt_time - settings.AXES_COOLOFF_TIME,
        )
        return max(super().get_failures(request, credentials), claims.count())

    def user_login_failed(self, sender: Any, credentials: dict[str, Any], request: Any = None, **kwargs: Any) -> None:
        fields = {"tenant": current_tenant(), "user": _known_name(credentials)}
        logger.warning("sign-in failed", extra={"fields": fields | {"address": request and client_address(request)}})
        if request is None:
            return
        request.axes_user_agent = claimed_network(request) or ""
        sent = request.GET, request.POST
        request.GET = request.POST = QueryDict()  # Axes would store them.
        try:
            super().user_login_failed(sender, credentials, request, **kwargs)
        finally:
            request.GET, request.POST = sent


def counted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Returns the name under which failures count: the user's, or else a keyed digest, as it may be a password.

    Were such names counted together, or not at all, a lockout would tell which users exist.
    """
    typed = str((credentials or {}).get("username", "")).encode(errors="replace")
    return _known_name(credentials or {}) or f"unknown {salted_hmac(__name__, typed).hexdigest()[:8]}"


def locked_out(request: HttpRequest, response: object = None, credentials: object = None) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    return HttpResponse(
        f"Too many failed sign-ins for this user from this address. Try again in {seconds // 60} minutes.",
        status=429,
        content_type="text/plain; charset=utf-8",
        headers={"Retry-After": str(seconds)},
    )


def _known_name(credentials: dict[str, Any]) -> str | None:
    typed = str(credentials.get("username", ""))
    return typed if not is_unstorable(typed) and User.objects.filter(username=typed).exists() else None
