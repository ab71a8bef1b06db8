"""What keeps the sums quick in a large library."""

from django.db import connection

from orders.workflow.funds import charges, standings

OTHER_INDEXES = """
    SELECT indexrelid::regclass FROM pg_index
    WHERE indrelid = %s::regclass AND NOT indisunique AND indexrelid <> 'piece_tally'::regclass
"""


def test_pieces_are_tallied_from_an_index_alone(db):
    with connection.cursor() as cursor:
        cursor.execute(OTHER_INDEXES, [standings.PIECES])
        # In an empty table, any other way would look as cheap.
        cursor.execute(f"DROP INDEX {', '.join(name for (name,) in cursor.fetchall())}")
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off")
    plan = standings.rows_of(f"EXPLAIN {charges.CHARGES}", standings.parameters(None, "USD"))
    assert "Index Only Scan using piece_tally" in str(plan)
