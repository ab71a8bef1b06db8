"""The `serve` command."""

import ipaddress
import logging
import os
import socket
import ssl
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from folio_storage import environment
from folio_storage.events import kafka_clients
from folio_storage.gateway import runs_alone
from folio_storage.server.first_start import FIRST_USER, Welcome, prepare
from folio_storage.server.gunicorn.application import Server
from folio_storage.server.gunicorn.companion import Companion
from folio_storage.server.logs import JsonFormatter
from folio_storage.server.metrics import share_between_workers
from folio_storage.transfer.demo import RealLibrary

logger = logging.getLogger("folio_storage.serve")


class Command(BaseCommand):
    help = "Migrates, sets up a new installation, and serves the API and the staff pages."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
        parser.add_argument("--port", type=int, default=8000, help="the port to listen on (default: 8000)")
        parser.add_argument(
            "--workers",
            type=int,
            default=min(os.cpu_count() or 1, 4),
            help="processes (default: one per core, up to 4)",
        )
        parser.add_argument(
            "--demo", action="store_true", help="fill an empty installation with a small made-up library"
        )
        parser.add_argument("--certfile", help="serve HTTPS with this PEM certificate")
        parser.add_argument("--keyfile", help="the certificate's private key, if it is in a file of its own")

    def handle(self, *, host: str, port: int, workers: int, **options: Any) -> None:
        tls = _tls(options["certfile"], options["keyfile"])
        if workers < 1:
            raise CommandError("--workers must be at least 1.")
        if settings.KAFKA:
            kafka_clients.check_settings()
        listener = _listen(host, port)
        bound, port = listener.getsockname()[:2]
        is_local = ipaddress.ip_address(bound).is_loopback
        if not environment.names("FOLIO_ALLOWED_HOSTS"):
            settings.ALLOWED_HOSTS.append(host if is_local else "*")
        # Any output but a terminal may be kept, and a log is no place for a token.
        is_trial = self.stdout.isatty() and settings.FOLIO_LOG_FORMAT == "text" and not settings.SECURE_SSL_REDIRECT
        try:
            welcome = prepare(demo=options["demo"], with_token=is_trial and runs_alone())
        except RealLibrary as fault:
            raise CommandError(f"{fault} Leave out --demo, or set FOLIO_DATA_DIR to a new folder.") from None
        shown = f"[{host}]" if ":" in host else host
        if ipaddress.ip_address(bound).is_unspecified:
            shown = "127.0.0.1"
        self._greet(f"{'https' if tls else 'http'}://{shown}:{port}", welcome)
        if not runs_alone():
            logger.warning("The API trusts its callers' headers. Only the gateway may reach port %s.", port)
        if settings.FOLIO_METRICS:
            share_between_workers()
        companions = [Companion("events")] if settings.KAFKA else []
        Server(companions, bind=f"fd://{listener.detach()}", workers=workers, **tls).run()

    def _greet(self, address: str, welcome: Welcome) -> None:
        if settings.FOLIO_LOG_FORMAT == "json":  # Whatever reads it takes nothing else, on either stream.
            first_time = {"first_password": welcome.password} if welcome.password else {}
            line = {"levelname": "INFO", "msg": "starting", "fields": {"address": address} | first_time}
            self.stdout.write(JsonFormatter().format(logging.makeLogRecord(line)))
            self.stdout.flush()
            return
        database = connection.settings_dict
        place = f"the database {database['NAME']} on {database['HOST'] or 'this machine'}"
        lines = ["FOLIO Storage is starting. Stop it with Ctrl-C.", "", f"  Staff pages  {address}/admin/"]
        if welcome.password:
            lines.append(f"  Sign in      as {FIRST_USER}, with the password {welcome.password} (shown only this once)")
        lines.append(f"  Data         {settings.FOLIO_DATA_DIR if database['EMBEDDED'] else place}")
        lines.append(f"  Time zone    {settings.TIME_ZONE}")
        if welcome.token:
            url = f"{address}{settings.FOLIO_EXAMPLE_CALL}"
            lines += [
                "",
                "Try the API; this token lasts an hour:",
                f"  curl -H 'X-Okapi-Token: {welcome.token}' '{url}'",
            ]
        elif runs_alone():
            lines.append("  API tokens   under People > Tokens, or with the command `token create USER`")
        self.stdout.write("\n".join(lines) + "\n\n")
        self.stdout.flush()


def _tls(certfile: str | None, keyfile: str | None) -> dict[str, str | None]:
    if not certfile:
        if keyfile:
            raise CommandError("--keyfile needs --certfile.")
        return {}
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certfile, keyfile)
    except OSError as fault:
        raise CommandError(f"Cannot use {certfile} and {keyfile or 'the key in it'} for TLS: {fault}") from None
    return {"certfile": certfile, "keyfile": keyfile}


def _listen(host: str, port: int) -> socket.socket:
    """Takes the port. That comes first, so that the password is never printed by a start that then fails."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as fault:
        raise CommandError(f"Cannot listen on {host} port {port}: {fault}. Choose another with --port.") from None
