"""Reads the mail server's settings.

django-environ and dj-email-url both take `smtps` for STARTTLS and pass over a misspelt option, which could send a
password unencrypted, so the address is taken apart here.
"""

from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlsplit

import idna
from django.core.exceptions import ImproperlyConfigured

from folio_storage import environment as env

PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465, "smtps": 465}
USUAL_SECONDS, MOST_SECONDS = 10, 120


@dataclass(frozen=True)
class MailServer:
    host: str = ""  # Without one, there is no server.
    port: int = PORTS["smtp"]
    user: str = ""
    password: str = field(default="", repr=False)
    starts_tls: bool = False
    has_implicit_tls: bool = False
    seconds: int = USUAL_SECONDS


def server_from_environment() -> MailServer:
    """Reads EMAIL_URL. No message quotes it, as any part of a mistyped one may be the password."""
    if not (given := env.text("EMAIL_URL").strip()):
        return MailServer()
    try:
        url = urlsplit(given)
        port, host = url.port, url.hostname or ""
        # For a name in ASCII, Python's codec only checks its parts.
        host = (host.encode("idna") if host.isascii() else idna.encode(host, uts46=True)).decode()
    except ValueError:
        raise _misshapen() from None
    if url.scheme not in PORTS:
        raise ImproperlyConfigured("EMAIL_URL must start with smtp://, smtp+tls:// (STARTTLS) or smtp+ssl:// (TLS).")
    if not host or port == 0 or url.path.strip("/") or url.fragment:
        raise _misshapen()
    user, password = unquote(url.username or ""), unquote(url.password or "")
    if bool(user) != bool(password) or not (user + password).isascii():
        raise ImproperlyConfigured("EMAIL_URL must have both a user and a password, in ASCII, or neither.")
    return MailServer(
        host,
        port or PORTS[url.scheme],
        user,
        password,
        starts_tls=url.scheme == "smtp+tls",
        has_implicit_tls=url.scheme in ("smtp+ssl", "smtps"),
        seconds=_seconds(url.query),
    )


def sender_from_environment() -> str:
    address = env.text("EMAIL_FROM").strip()
    mailbox, _, domain = address.partition("@")
    if address and not (mailbox and domain and address.isascii() and set(mailbox + domain).isdisjoint(' \t\r\n<>,;"@')):
        raise ImproperlyConfigured(f"EMAIL_FROM must be a bare address such as orders@example.org, not {address!r}.")
    return address


def _seconds(query: str) -> int:
    options = dict(parse_qsl(query, keep_blank_values=True))
    seconds = options.pop("timeout", str(USUAL_SECONDS))
    if options or seconds not in map(str, range(1, MOST_SECONDS + 1)):
        raise ImproperlyConfigured(f"EMAIL_URL takes only the option timeout, of 1 to {MOST_SECONDS} seconds.")
    return int(seconds)


def _misshapen() -> ImproperlyConfigured:
    return ImproperlyConfigured(
        "EMAIL_URL must look like smtp+tls://user:password@host:587, with any / ? # in the password percent-encoded."
    )
