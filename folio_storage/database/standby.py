"""Sends the API's plain reads to a standby, where one answers and has the tenant as the primary does."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, Error, ProgrammingError, connections

from folio_storage.database import session
from folio_storage.database.faults import first_line, is_passing, limit_passed

READER = "reader"
RETRY_SECONDS = 5
TRUSTED_SECONDS = 2
CHECK_SECONDS = 1
# The table's own id tells a tenant from an earlier one of the same name, and from its restored backup.
TENANT_VERSION = "SELECT 'django_migrations'::regclass::oid, count(*), max(id) FROM django_migrations"

T = TypeVar("T")

logger = logging.getLogger(__name__)
_failed_at = _away_until = 0.0
_verdicts: dict[str, tuple[float, bool]] = {}  # By tenant: until when it holds, and whether the standby will do.


def read(work: Callable[[str], T], *, is_protected: bool) -> T:
    """Calls `work` with a database's alias, and again with the primary's if the standby fails it.

    A read that `is_protected` stays on the primary, as a standby that lags would still show what has been hidden.
    """
    if not is_protected and read_database() == READER:
        try:
            return work(READER)
        except ProgrammingError:  # A migration since the last check.
            _verdicts.pop(session.current().tenant, None)
        except Error as fault:
            if limit_passed(fault) or not is_passing(fault):
                raise
            _give_up(fault)
    return work(DEFAULT_DB_ALIAS)


def read_database() -> str:
    global _away_until
    if READER not in connections.settings or (now := time.monotonic()) < _away_until:
        return DEFAULT_DB_ALIAS
    reader: Any = connections[READER]
    if reader.connected_at < _failed_at:  # It would take another whole wait to find that this one is dead too.
        reader.close()
    tenant = session.current().tenant
    until, will_do = _verdicts.get(tenant, (0, False))
    if now >= until:
        wanted = _tenant_version(DEFAULT_DB_ALIAS)
        if _away_until:  # One request finds out whether it is back, and the others do not wait with it.
            _away_until = now + RETRY_SECONDS
        try:
            with session.use(session.Session(tenant, CHECK_SECONDS)):
                will_do = _tenant_version(READER) == wanted
        except Error as fault:
            _give_up(fault)
            return DEFAULT_DB_ALIAS
        _away_until = 0
        _verdicts[tenant] = (now + TRUSTED_SECONDS, will_do)
    return READER if will_do else DEFAULT_DB_ALIAS


def _tenant_version(database: str) -> object:
    try:
        with connections[database].cursor() as cursor:
            cursor.execute(TENANT_VERSION)
            return cursor.fetchone()
    except ProgrammingError:
        return None


def _give_up(fault: Error) -> None:
    global _failed_at, _away_until
    logger.warning("Reading from the primary, as the standby is away. %s", first_line(fault))
    _failed_at = time.monotonic()
    _away_until = _failed_at + RETRY_SECONDS
    connections[READER].close()
