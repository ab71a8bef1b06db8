"""Whether a database can hold our data, and search it rightly."""

from typing import Any

from folio_storage.database.faults import MUST_OWN
from folio_storage.database.session import SCHEMA_SUFFIX

OLDEST_VERSION = 15
ADVICE = "create it with ENCODING 'UTF8' LOCALE 'C.UTF-8' TEMPLATE template0"

# PostgreSQL passes over a schema that the user may not enter, as if its tables were missing.
FACTS = """
    SELECT lower('Ж') = 'ж', lower('I') = 'i', bool_or(has_schema_privilege(oid, 'USAGE'))
    FROM pg_namespace WHERE nspname ~ %s
"""


def objection(link: Any) -> str:
    if link.server_version < OLDEST_VERSION * 10_000:
        return f"it runs PostgreSQL {link.server_version // 10_000}, and {OLDEST_VERSION} or later is needed"
    encoding = link.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        return f"its encoding must be UTF8, and is {encoding}; {ADVICE}"
    with link.cursor() as cursor:
        cursor.execute(FACTS, [f"{SCHEMA_SUFFIX}$"])
        knows_letters, has_plain_i, may_enter_a_tenant = cursor.fetchone()
    if not knows_letters:
        return f"its locale knows only ASCII letters; {ADVICE}"
    if not has_plain_i:
        return f"its locale does not take I for a capital i, as in Turkish, so searches would miss; {ADVICE}"
    return f"its tenants belong to another user; {MUST_OWN}" if may_enter_a_tenant is False else ""
