"""Where a request comes from."""

import re
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest

Address = IPv4Address | IPv6Address

_without_port = re.compile(r"\[(.*)\](?::\d+)?|([\d.]+):\d+").fullmatch


def client_address(request: HttpRequest) -> str | None:
    forwarded = _forwarded_for(request) if settings.FOLIO_BEHIND_PROXY else None
    return str(forwarded) if forwarded else request.META.get("REMOTE_ADDR")


def client_network(request: HttpRequest) -> str | None:
    return _network(_parse(client_address(request) or ""))


def claimed_network(request: HttpRequest) -> str | None:
    """Returns the client's network by the word of a nearby machine that may be an undeclared proxy, or lie."""
    peer = _parse(request.META.get("REMOTE_ADDR") or "")
    if settings.FOLIO_BEHIND_PROXY or (peer and peer.is_global):
        return None
    return _network(_forwarded_for(request))


def _forwarded_for(request: HttpRequest) -> Address | None:
    """Returns the last forwarded address, which a proxy saw. What comes before is the client's own word."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR")
    return _parse(forwarded.rpartition(",")[2].strip()) if forwarded else None


def _parse(text: str) -> Address | None:
    if found := _without_port(text):
        text = found[1] or found[2] or ""
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


def _network(address: Address | None) -> str | None:
    """Returns the address that counts. One machine can use all of an IPv6 /64, so its first stands for them all."""
    if isinstance(address, IPv6Address):
        address = ip_network((address, 64), strict=False).network_address
    return str(address) if address else None
