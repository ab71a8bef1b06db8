"""The part of an order's number that a counter gave, in a form that can be indexed."""

from django.db.models import BigIntegerField, F

from folio_storage.database.expressions import Sql

_NUMBER, _PREFIX, _SUFFIX = F("po_number"), F("po_number_prefix"), F("po_number_suffix")
_START = Sql("CASE WHEN starts_with({0}, {1}) THEN length({1}) ELSE 0 END", _NUMBER, _PREFIX)
_END = Sql("CASE WHEN right({0}, length({1})) = {1} THEN length({1}) ELSE 0 END", _NUMBER, _SUFFIX)

# Orders from other systems often do not name their prefix and suffix, so capitals at either end count as those.
_CORE = Sql(
    "btrim(reverse(substr(reverse(substr({}, {} + 1)), {} + 1)), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')", _NUMBER, _START, _END
)

# 10001 for MAP10001X. Null where there is no such number, or it is too long for the counter.
COUNTED_PART = Sql("CASE WHEN {0} ~ '^[1-9][0-9]{{0,17}}$' THEN {0}::bigint END", _CORE, output_field=BigIntegerField())
