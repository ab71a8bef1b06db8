"""What `pull` and the server agree on, for when the source is this product."""

import hashlib

from folio_storage.records.tables import rows_of

PATH = "/transfer"
CONTENTS = "folioStorageLists"
FOR_SUPERUSERS = "forbidden: it takes a superuser"
FINGERPRINT_HEADER = "X-Pulled-Into"  # A gateway passes it on, so the server can tell when it is asked by itself.
IS_ITSELF = "the source is the very tenant that pull is running in"


def fingerprint() -> str:
    """Tells this tenant from any other, even from a restored copy. Every server on its database gives the same."""
    [place] = rows_of("SELECT pg_postmaster_start_time(), current_database(), current_schema()", [])
    return hashlib.sha256(" ".join(map(str, place)).encode()).hexdigest()
