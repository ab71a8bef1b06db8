"""Sends the API's plain reads to a standby, where one is configured and answers."""

import logging
import time

from django.db import DEFAULT_DB_ALIAS, OperationalError, connections

READER = "reader"
RETRY_SECONDS = 5

logger = logging.getLogger(__name__)
_away_until = 0.0


def read_database() -> str:
    global _away_until
    if READER not in connections.settings or time.monotonic() < _away_until:
        return DEFAULT_DB_ALIAS
    try:
        connections[READER].close_if_health_check_failed()
        connections[READER].ensure_connection()
    except OperationalError as fault:
        logger.warning("Reading from the primary, as the standby is away. %s", fault)
        _away_until = time.monotonic() + RETRY_SECONDS
        return DEFAULT_DB_ALIAS
    return READER
