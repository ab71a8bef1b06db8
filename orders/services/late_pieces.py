"""FOLIO's claiming job, which marks pieces Late."""

from dataclasses import replace

from django.db import transaction
from django.db.models import F, Q

from folio_storage.database.expressions import Sql, condition
from folio_storage.records import tables, timestamps
from folio_storage.records.actor import SYSTEM, Actor, Operation
from folio_storage.records.changes import Change
from folio_storage.records.history import recorded_as
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.write import audit_events
from orders.models import Piece

CLAIMED = (Piece.Status.CLAIM_SENT, Piece.Status.CLAIM_DELAYED)
ANNOUNCED_AT_ONCE = 2000


def becoming_late() -> Q:
    """Pieces whose time has run out, by the library's calendar, though their status does not say so yet."""
    unclaimed = Q(has_passed(F("receipt_date"), F("title__claiming_interval")), receiving_status=Piece.Status.EXPECTED)
    claimed = Q(has_passed(F("status_updated_date"), F("claiming_interval")), receiving_status__in=CLAIMED)
    return Q(title__claiming_active=True) & (unclaimed | claimed)


@transaction.atomic
def pieces_mark_late(actor: Actor) -> int:
    # A piece that someone is saving is left for the next run, so this never waits and never overwrites.
    pieces = resource_for(Piece)
    allowed = pieces.readable(actor) & pieces.within_reach(actor, Operation.UPDATE)
    due = allowed.filter(becoming_late()).select_for_update(skip_locked=True, of=["self"], no_key=True)
    ids = list(due.values_list("id", flat=True))
    now = timestamps.now()
    with recorded_as(replace(SYSTEM, via="the claiming job")):
        Piece.objects.filter(tables.among(ids)).update(
            receiving_status=Piece.Status.LATE,
            status_updated_date=now,
            version=F("version") + 1,
            updated_date=now,
            updated_by_user_id=SYSTEM.id,
            updated_by_username=SYSTEM.username,
        )
    if audit_events.announcement_for(pieces):
        for start in range(0, len(ids), ANNOUNCED_AT_ONCE):
            late = Piece.objects.filter(tables.among(ids[start : start + ANNOUNCED_AT_ONCE]))
            audit_events.announce_changes(pieces, [Change(piece, is_new=False) for piece in late], SYSTEM)
    return len(ids)


def has_passed(since: F | Sql, grace: F | Sql) -> Sql:
    """The condition that `grace` days have passed since then.

    Asking for the library's day is slow. It is within one of the day in UTC, which mostly settles the matter.
    """
    today = days.from_today()
    roughly = "CASE width_bucket({}::date - {}::date - {}::float8, -1, 1, 1) WHEN 0 THEN false WHEN 2 THEN true"
    exactly = "{}::date - {} >= {}"
    passed = condition(f"{roughly} ELSE {exactly} END", today, since, grace, today, days.sql_day(since), grace)
    return condition("{} IS NOT NULL AND {}", grace, passed)
