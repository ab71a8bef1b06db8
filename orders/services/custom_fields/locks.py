"""The two locks that keep definitions and values in step. Each is a tenant's own, and lasts for the transaction."""

from folio_storage.records import tables


def hold_definitions() -> None:
    """Locks the definitions, so that keys and positions are given out by one writer at a time."""
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' custom fields'))", [])


def rely_on_definitions() -> None:
    """Keeps every field and option from going until this write of values has committed."""
    tables.rows_of("SELECT pg_advisory_xact_lock_shared(hashtext(current_schema || ' custom values'))", [])


def stop_value_writes() -> None:
    """Waits for the writes of values under way. Later ones wait in turn, and then see the new definitions."""
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' custom values'))", [])
