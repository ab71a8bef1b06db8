"""Whether a failover between the database's hosts would keep every write that was acknowledged."""

import functools

from django.conf import settings
from django.db import OperationalError, connection

WAITS_FOR_A_STANDBY = """
    SELECT current_setting('synchronous_standby_names') <> ''
        AND current_setting('synchronous_commit') IN ('on', 'remote_apply')
"""


class LossyFailover(OperationalError):
    pass


@functools.cache
def refuse_lossy_failover() -> None:
    """Raises `LossyFailover` until it has passed once, as a promoted standby may have none of its own yet."""
    database = connection.settings_dict
    has_several_hosts = "," in database["HOST"] + database["OPTIONS"].get("hostaddr", "")
    if not has_several_hosts or settings.FOLIO_ACCEPT_FAILOVER_LOSS:
        return
    with connection.cursor() as cursor:
        cursor.execute(WAITS_FOR_A_STANDBY)
        if not cursor.fetchone()[0]:
            raise LossyFailover(
                "The database has several hosts and no synchronous standby, so a failover would lose acknowledged "
                "writes. Set synchronous_standby_names, with synchronous_commit on, or FOLIO_ACCEPT_FAILOVER_LOSS=true"
            )
