"""The triggers that note when each row of a plain table changes, so that an old export cannot undo that.

They are installed after `migrate`, so that declaring a table as carried needs no migration.
"""

from folio_storage.records import plain_tables
from folio_storage.records.tables import rows_of

FUNCTION = "folio_note_row_change"


def install_triggers(**_: object) -> None:
    """Installs those that are missing. The others are left alone, as making one locks its table."""
    [(has_function,)] = rows_of("SELECT to_regproc(%s) IS NOT NULL", [FUNCTION])
    if not has_function:
        return
    for table in plain_tables.tables.values():
        if table.counter_columns:  # The higher number wins, whenever it was written.
            continue
        call = f"{FUNCTION}({', '.join(map(repr, table.key))})"
        [(is_missing,)] = rows_of(
            "SELECT to_regclass(%s) IS NOT NULL AND NOT EXISTS ("
            "SELECT FROM pg_trigger WHERE tgrelid = to_regclass(%s) AND strpos(pg_get_triggerdef(oid), %s) > 0)",
            [table.db_table, table.db_table, call],
        )
        if is_missing:
            rows_of(
                f"CREATE OR REPLACE TRIGGER {FUNCTION} AFTER INSERT OR UPDATE OR DELETE ON {table.db_table}"
                f" FOR EACH ROW EXECUTE FUNCTION {call}",
                [],
            )
