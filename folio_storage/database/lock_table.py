"""Whether PostgreSQL has room for the locks of one large transaction."""

import math

from django.db import OperationalError, connection, transaction
from psycopg2.errors import OutOfMemory

SPARE = 3  # The table grows into spare shared memory, but not to this many times its size.


def shortage(locks: int) -> str:
    """What to change if the server cannot hold this many locks. Empty if it can."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('max_locks_per_transaction')::int, current_setting('max_connections')::int"
        )
        each, sessions = cursor.fetchone()
    if locks <= each * sessions or (locks <= SPARE * each * sessions and _can_take(locks)):
        return ""
    if connection.settings_dict["EMBEDDED"]:
        return f"the embedded database has no room for {locks:,} locks"
    needed = 64 * math.ceil(locks / sessions / 64)
    return (
        f"the database has no room for {locks:,} locks. "
        f"Raise its max_locks_per_transaction from {each} to {needed} and restart it"
    )


def _can_take(locks: int) -> bool:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(
                "SELECT count(pg_advisory_xact_lock_shared(pg_backend_pid(), n)) FROM generate_series(1, %s) n", [locks]
            )
    except OperationalError as fault:
        if not isinstance(fault.__cause__, OutOfMemory):
            raise
        return False
    return True
