"""The two locks that keep definitions and values in step. Each is a tenant's own, and lasts for the transaction."""

from folio_storage.records import tables


def hold_definitions() -> None:
    """Keys and positions are given out by one writer at a time."""
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' custom fields'))", [])


def rely_on_definitions() -> None:
    """For a write of values. No field or option goes until it has committed."""
    tables.rows_of("SELECT pg_advisory_xact_lock_shared(hashtext(current_schema || ' custom values'))", [])


def stop_value_writes() -> None:
    """Waits for those under way. Later ones wait in turn, and then see the definitions as they have become."""
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' custom values'))", [])
