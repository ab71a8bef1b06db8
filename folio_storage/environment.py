"""Reads settings from environment variables, refusing those that make no sense."""

import contextlib
import functools
import logging
import os
import secrets
import tempfile
import zoneinfo
from pathlib import Path
from typing import Any

import psycopg2.extensions
import tzlocal
from django.core.exceptions import ImproperlyConfigured

from folio_storage.database.embedded import data_folder, keeper

FOLIO_DATABASE_VARIABLES = {
    "DB_HOST": "host",
    "DB_PORT": "port",
    "DB_USERNAME": "user",
    "DB_PASSWORD": "password",
    "DB_DATABASE": "dbname",
}

CONNECTION_OPTIONS = {
    "application_name": "folio-storage",
    "target_session_attrs": "read-write",  # Of several hosts, whichever is the primary now.
    # A server that has vanished is noticed in seconds.
    "connect_timeout": 3,
    "tcp_user_timeout": 10_000,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def choice(name: str, *choices: str) -> str:
    """Returns a variable that must be one of the choices. The first is the default."""
    value = text(name, choices[0]).lower()
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def flag(name: str) -> bool:
    return choice(name, "false", "true", "0", "1") in ("true", "1")


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not (value.isascii() and value.isdigit()):
        raise ImproperlyConfigured(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def names(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def time_zone(name: str) -> str:
    value = text(name, "UTC")
    try:
        zoneinfo.ZoneInfo(value)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ImproperlyConfigured(f"{name} must be a zone such as Europe/Oslo, not {value!r}.") from None
    return value


def machine_time_zone() -> str:
    """Returns the machine's zone. It must be asked while the settings are read, as Django then overwrites TZ."""
    logging.getLogger("tzlocal").disabled = True  # It would complain of a stale /etc/timezone in every command.
    try:
        return zoneinfo.ZoneInfo(tzlocal.get_localzone_name() or "UTC").key
    except (zoneinfo.ZoneInfoNotFoundError, ValueError):
        return "UTC"


def databases() -> dict[str, dict[str, Any]]:
    primary = _primary()
    if not (host := text("DB_HOST_READER")):
        return {"default": primary}
    if primary["EMBEDDED"]:
        raise ImproperlyConfigured("DB_HOST_READER needs a primary too: set DB_HOST or DATABASE_URL.")
    port = text("DB_PORT_READER") or primary["PORT"].partition(",")[0]
    options = primary["OPTIONS"] | {"target_session_attrs": "any"}
    standby = primary | {"HOST": host, "PORT": port, "OPTIONS": options, "TEST": {"MIRROR": "default"}}
    return {"default": primary, "reader": standby}


def _primary() -> dict[str, Any]:
    """An outside PostgreSQL if any variable names one, otherwise the embedded one."""
    if url := text("DATABASE_URL"):
        try:
            given = psycopg2.extensions.parse_dsn(url)
        except psycopg2.ProgrammingError:
            # The driver's message may quote the password.
            raise ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host/name.") from None
    else:
        given = {key: text(name) for name, key in FOLIO_DATABASE_VARIABLES.items() if text(name)}
    embedded = not (url or given)
    return {
        "ENGINE": "folio_storage.database.backend",
        "EMBEDDED": embedded,
        "NAME": given.pop("dbname", "folio"),
        "USER": given.pop("user", "postgres" if embedded else ""),
        "PASSWORD": given.pop("password", ""),
        "HOST": given.pop("host", ""),
        "PORT": given.pop("port", ""),
        "OPTIONS": CONNECTION_OPTIONS | given,
        "CONN_MAX_AGE": None,
        "CONN_HEALTH_CHECKS": True,
    }


@functools.cache
def secret_key(folder: Path) -> str:
    """The installation's key, made on first use in a file that only its owner can read."""
    path = folder / "secret-key"
    try:
        if not path.exists():
            key = secrets.token_urlsafe(50)
            if not (data_folder.may_create() or (folder / keeper.CLUSTER).exists()):
                return key  # Nothing has been signed here, and this command is to leave nothing behind.
            data_folder.make(folder)
            # If another process gets there first, its key stands.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, contextlib.suppress(FileExistsError):
                data_folder.hand_over(draft.fileno(), folder)
                draft.write(key)
                draft.flush()
                os.link(draft.name, path)
        return path.read_text()
    except OSError as fault:
        raise ImproperlyConfigured(f"Cannot write to FOLIO_DATA_DIR {folder}: {data_folder.explain(fault)}.") from None
