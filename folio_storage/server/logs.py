"""The form of log lines. Loaded with the settings, so it imports nothing that needs them."""

import json
import logging
import re
from datetime import UTC, datetime

from folio_storage.database.disks import full_disk_behind
from folio_storage.database.faults import is_passing, limit_passed

_is_plain = re.compile(r"[\w./:@+-]*", re.ASCII).fullmatch


class TextFormatter(logging.Formatter):
    """Writes a line of text. Values are quoted where need be, so that no client can forge a line."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        pairs = (
            f" {name}={value if _is_plain(str(value)) else json.dumps(value)}"
            for name, value in _fields(record).items()
        )
        return f"{_time(record)} {record.levelname} {record.message}{''.join(pairs)}"


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {"time": _time(record), "level": record.levelname, "message": record.getMessage()} | _fields(record)
        return json.dumps(line | {"traceback": self.formatException(record.exc_info)} if record.exc_info else line)


class OnlyOurFaults(logging.Filter):
    """Drops the faults that are explained elsewhere, or an absent database would cost a traceback a request."""

    def filter(self, record: logging.LogRecord) -> bool:
        fault = record.exc_info[1] if record.exc_info else None
        is_explained = fault and (is_passing(fault) or limit_passed(fault) or full_disk_behind(fault))
        return not is_explained and getattr(record, "status_code", 0) not in (503, 507)


class WithoutRequestText(logging.Filter):
    """Removes what Gunicorn quotes of a request that it cannot parse, which may be a token or a password."""

    def filter(self, record: logging.LogRecord) -> bool:
        fault = record.exc_info[1] if record.exc_info else None
        if malformed := re.match(r"Invalid request from ip=(\S*): ", str(record.msg)):
            record.msg, record.args = "malformed request", ()
            record.fields = {"address": malformed[1]}
        elif str(record.msg).startswith("Socket error") and isinstance(fault, OSError):
            record.msg, record.exc_info = "a client was lost", None
            record.fields = {"reason": type(fault).__name__}
            record.levelno, record.levelname = logging.WARNING, "WARNING"
        return True


def _fields(record: logging.LogRecord) -> dict[str, object]:
    return {name: value for name, value in getattr(record, "fields", {}).items() if value is not None}


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
