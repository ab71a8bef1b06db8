"""Where Kafka is and how to speak to it. Read with the settings, so it imports nothing that needs them."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.core.exceptions import ImproperlyConfigured

from folio_storage import environment

LARGEST_EVENT = 2**20


@dataclass(frozen=True)
class Kafka:
    servers: str
    prefix: str = "folio"  # The first part of every topic.
    tenant_collection: str = ""  # Stands for the tenant in a topic's name, where tenants share topics.
    largest_event: int = LARGEST_EVENT
    sends_originals: bool = False
    security: Mapping[str, str] = field(default_factory=dict, repr=False)  # Under librdkafka's names.

    @property
    def group(self) -> str:
        """The consumer group. It names no version, so an upgrade goes on where the last release stopped."""
        return f"{self.prefix}.mod-folio-storage"

    def topic(self, tenant: str, name: str) -> str:
        return f"{self.prefix}.Default.{self.tenant_collection or tenant}.{name}"


def kafka_from_environment() -> Kafka | None:
    """Reads Kafka's settings, but only with KAFKA_HOST: ENV and KAFKA_PORT often have other uses."""
    if not (hosts := environment.names("KAFKA_HOST")):
        return None
    port = environment.number("KAFKA_PORT", 9092)
    largest_event = environment.number("MAX_REQUEST_SIZE", LARGEST_EVENT)
    if not 1000 <= largest_event <= 10**9:
        raise ImproperlyConfigured(f"MAX_REQUEST_SIZE must be from 1000 to {10**9} bytes, not {largest_event}.")
    return Kafka(
        servers=",".join(host if re.search(r":\d+$", host) else f"{host}:{port}" for host in hosts),
        prefix=_topic_part("ENV", environment.text("ENV", "folio")),
        tenant_collection=_topic_part(
            "KAFKA_PRODUCER_TENANT_COLLECTION", environment.text("KAFKA_PRODUCER_TENANT_COLLECTION")
        ),
        largest_event=largest_event,
        sends_originals=environment.flag("KAFKA_SEND_ORIGINALS"),
        security=_security(),
    )


def _topic_part(name: str, value: str) -> str:
    if not re.fullmatch(r"[\w.-]{0,100}", value, re.ASCII):
        raise ImproperlyConfigured(f"{name} goes into topics' names: use letters, digits and . _ -, not {value!r}.")
    return value


def _security() -> dict[str, str]:
    """Reads TLS and SASL. Credentials that the protocol would ignore are refused, or records could go in clear."""
    protocol = environment.choice("KAFKA_SECURITY_PROTOCOL", "plaintext", "ssl", "sasl_plaintext", "sasl_ssl")
    tls, sasl = _tls(), _sasl()
    if tls and not protocol.endswith("ssl"):
        raise ImproperlyConfigured("The KAFKA_SSL settings need KAFKA_SECURITY_PROTOCOL to be ssl or sasl_ssl.")
    if sasl and not protocol.startswith("sasl"):
        raise ImproperlyConfigured("The KAFKA_SASL settings need KAFKA_SECURITY_PROTOCOL to be sasl_ssl.")
    if protocol.startswith("sasl") and not sasl:
        raise ImproperlyConfigured(f"{protocol} needs KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD.")
    return {"security.protocol": protocol} | tls | sasl


def _tls() -> dict[str, str]:
    files = {
        "ssl.ca.location": environment.text("KAFKA_SSL_CA_FILE"),
        "ssl.certificate.location": environment.text("KAFKA_SSL_CERT_FILE"),
        "ssl.key.location": environment.text("KAFKA_SSL_KEY_FILE"),
    }
    for path in filter(None, files.values()):
        if not os.access(path, os.R_OK):
            raise ImproperlyConfigured(f"A KAFKA_SSL setting names {path}, which cannot be read.")
    given = files | {"ssl.key.password": environment.text("KAFKA_SSL_KEY_PASSWORD")}
    return {name: value for name, value in given.items() if value}


def _sasl() -> dict[str, str]:
    username, password = environment.text("KAFKA_SASL_USERNAME"), environment.text("KAFKA_SASL_PASSWORD")
    if not (username or password):
        return {}
    if not (username and password):
        raise ImproperlyConfigured("Set both KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD.")
    mechanism = environment.choice("KAFKA_SASL_MECHANISM", "plain", "scram-sha-256", "scram-sha-512")
    return {"sasl.mechanism": mechanism.upper(), "sasl.username": username, "sasl.password": password}
