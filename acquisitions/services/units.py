"""Someone who manages units must not be able to let themselves in."""

from collections.abc import Sequence

from acquisitions.models import Membership, Unit
from acquisitions.protection import FLAGS, records_in
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Forbidden, StillReferenced, rule_fault
from folio_storage.records.write.forwarding import stop_new_references
from folio_storage.records.write.references import uses_in_words

BARS, IGNORED, OPENS = range(3)


def memberships_check_rights(changes: Sequence[Change[Membership]], actor: Actor) -> None:
    for change in changes:
        new, old = change.record, change.stored
        is_as_before = old and (old.user_id, old.acquisitions_unit_id) == (new.user_id, new.acquisitions_unit_id)
        if new.user_id == actor.id and not actor.unrestricted and not is_as_before:
            raise Forbidden(rule_fault("only a superuser can add themselves to a unit", record_id=new.id))


def units_check_rights(changes: Sequence[Change[Unit]], actor: Actor) -> None:
    for change in changes:
        unit = change.record
        if actor.unrestricted or all(_effect(unit, flag) <= _effect(change.stored, flag) for flag in FLAGS.values()):
            continue
        is_member = Membership.objects.filter(acquisitions_unit=unit.id, user_id=actor.id).exists()
        if not is_member and records_in(unit.id):
            problem = "only a member or a superuser can loosen a unit that has records"
            raise Forbidden(rule_fault(problem, record_id=unit.id))


def units_check_deletion(units: Sequence[Unit], actor: Actor) -> None:
    """Refuses to delete a unit that has records, as those would be open to everyone."""
    stop_new_references([unit.id for unit in units])
    for unit in units:
        if records := records_in(unit.id):
            raise StillReferenced(rule_fault(f"it is the unit of {uses_in_words(records, actor)}", record_id=unit.id))


def _effect(unit: Unit | None, flag: str) -> int:
    """What a unit does for someone outside it."""
    if unit is None or unit.is_deleted:
        return IGNORED
    return BARS if getattr(unit, flag) else OPENS
