"""A message from another module, and who handles it. A domain app's `events` module subscribes."""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime

from django.conf import settings

from folio_storage.accounts.gateway import gateway_actor
from folio_storage.api.okapi import Gateway
from folio_storage.events.kafka_clients import kafka
from folio_storage.records.actor import Actor
from folio_storage.records.errors import shown
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import Document
from folio_storage.tenants import releases, schemas, time_zone
from folio_storage.tenants.models import TenantState

VIA = "another FOLIO module"  # How the history names a change that a message made.


class Unusable(Exception):
    """Trying the message again would not help, until someone has mended something."""


@dataclass(frozen=True)
class Message:
    topic: str
    tenant: str  # From its header, never from the topic's name.
    user_id: str
    sent: datetime
    value: bytes
    token: str = field(default="", repr=False)
    is_retry: bool = False  # By an operator.

    @property
    def actor(self) -> Actor:
        return replace(gateway_actor(self.user_id, self.token), via=VIA)

    @property
    def gateway(self) -> Gateway:
        """The configured gateway. Never the message's `x-okapi-url`, by which its writer could steer our calls."""
        headers = {"X-Okapi-Token": self.token, "X-Okapi-User-Id": self.user_id if types.is_uuid(self.user_id) else ""}
        return Gateway(self.tenant, {name: value for name, value in headers.items() if value})

    def document(self) -> Document:
        try:
            document = exact_json.loads(self.value.decode())
        except ValueError as fault:
            raise Unusable(f"it is not JSON: {fault}") from None
        if not isinstance(document, dict):
            raise Unusable("it is not a JSON object")
        return document


Handler = Callable[[Message], None]
_handlers: dict[str, Handler] = {}


def subscribe(topic: str, handler: Handler) -> None:
    """Has a topic's messages handled, some of them twice. `topic` follows ENV, and has * for the tenant."""
    _handlers[topic] = handler


def subscriptions() -> dict[str, Handler]:
    """Returns the handlers, each by a pattern that Python and Kafka's client read alike."""
    return {
        f"^{kafka().prefix}.{topic}$".replace(".", "[.]").replace("*", "[A-Za-z0-9_]+"): handler
        for topic, handler in _handlers.items()
    }


def handle(message: Message) -> None:
    handler = next((found for pattern, found in subscriptions().items() if re.match(pattern, message.topic)), None)
    if handler is None:
        raise Unusable("nothing here reads its topic")
    if not message.tenant:
        raise Unusable("it has no x-okapi-tenant header")
    if not schemas.NAME.fullmatch(message.tenant):
        raise Unusable(f"its x-okapi-tenant header, {shown(message.tenant)}, cannot name a tenant")
    handler(message)


def is_enabled(tenant: str) -> bool:
    """Whether the tenant is here and not disabled. A disabled one may have moved to another module."""
    if not schemas.tenant_exists(tenant):
        return False
    with in_tenant(tenant):
        return not TenantState.objects.filter(is_disabled=True).exists()


@contextlib.contextmanager
def in_tenant(tenant: str) -> Iterator[None]:
    if not schemas.tenant_exists(tenant):
        raise Unusable(f"there is no tenant {tenant} here")
    with schemas.use_tenant(tenant, statement_seconds=settings.FOLIO_STATEMENT_SECONDS):
        releases.refuse_if_lately_newer()
        time_zone.adopt_kept_zone()
        yield
