"""In a consortium, one tenant may order for the others, whose inventories then hold its items."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from django.conf import settings

from folio_storage.events.messages import Message, in_tenant, is_enabled
from folio_storage.tenants.schemas import tenant_exists, tenant_names
from orders.models import Setting

CENTRAL_ORDERING = "ALLOW_ORDERING_WITH_AFFILIATED_LOCATIONS"
SETTING_SECONDS = 5
MEMBERSHIP_SECONDS = 300

T = TypeVar("T")
remembered: dict[str, tuple[float, Any]] = {}


def central_tenant(message: Message, is_concerned: Callable[[], bool]) -> str | None:
    """The tenant that orders for the message's, if `is_concerned` holds there. Only then is another module called."""
    if not settings.OKAPI_URL:
        return None
    for tenant in filter(tenant_exists, _remembering("ordering", SETTING_SECONDS, _tenants_ordering_centrally)):
        with in_tenant(tenant):
            if not is_concerned():
                continue
        if tenant == _remembering(f"centre of {message.tenant}", MEMBERSHIP_SECONDS, lambda: _centre(message)):
            return tenant
    return None


def _tenants_ordering_centrally() -> list[str]:
    found = []
    for tenant in filter(is_enabled, tenant_names()):
        with in_tenant(tenant):
            if Setting.objects.filter(key__iexact=CENTRAL_ORDERING, value__iexact="true").exists():
                found.append(tenant)
    return found


def _centre(message: Message) -> str | None:
    """Asks for the message's central tenant. A failure is raised, or the message would be lost without a word."""
    match message.gateway.get("/user-tenants?limit=1"):
        case {"userTenants": [{"centralTenantId": str(central)}, *_]}:
            return central.lower()
    return None


def _remembering(name: str, seconds: int, find: Callable[[], T]) -> T:
    if name not in remembered or remembered[name][0] < time.monotonic():
        remembered[name] = (time.monotonic() + seconds, find())
    return remembered[name][1]
