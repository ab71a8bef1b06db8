"""A line follows its holdings records: to another shelf, to another instance, or into a member library."""

from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from folio_storage.api.okapi import Gateway, GatewayError
from folio_storage.events.messages import Message, Unusable, in_tenant, is_enabled
from folio_storage.records.actor import Actor
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import Integer, Object, Uuid
from folio_storage.records.write import storage
from orders.events.amendments import amend, lines_lock, searchable_at
from orders.events.consortia import central_tenant
from orders.events.holdings_storage import holdings_move, holdings_read
from orders.events.inventory import InventoryEvent, read_event
from orders.models import Piece, PoLine
from orders.services.instances import described_as
from orders.services.lines import line_save_description

HOLDING = Object(
    {
        "id": Uuid(any_version=True),
        "instanceId": Uuid(any_version=True),
        "permanentLocationId": Uuid(any_version=True),
        "_version": Integer(),
    },
    ("id", "instanceId"),
)


def handle(message: Message) -> None:
    event = read_event(message, HOLDING)
    if event is None:
        return
    if event.old is None and (central := central_tenant(message, lambda: bool(_lines_concerned(event)))):
        with in_tenant(central):
            _claim_for_member(event, message.actor)
    if event.changes("permanentLocationId"):
        _follow_location(event, message)
    if event.changes("instanceId") and is_enabled(message.tenant):
        with in_tenant(message.tenant):
            _follow_instance(event, message)


@transaction.atomic
def _claim_for_member(event: InventoryEvent, actor: Actor) -> None:
    lines = lines_lock(_lines_concerned(event))
    if not (lines and event.is_news("holding's tenant")):
        return
    event.note_handled("holding's tenant")
    amend([(piece, {"receivingTenantId": event.tenant}) for piece in event.reaches(_pieces_of(event))], actor)
    edits = []
    for line in event.reaches(line for line in lines if event.new["id"] in _holding_ids(line)):
        locations = [
            place | {"tenantId": event.tenant} if place.get("holdingId") == event.new["id"] else place
            for place in line.locations
        ]
        edits.append((line, {"locations": locations} | searchable_at(line, event.new.get("permanentLocationId"))))
    amend(edits, actor)


def _follow_location(event: InventoryEvent, message: Message) -> None:
    """Makes lines findable at a holding's new location: the member's own, or else the central tenant's."""
    if is_enabled(message.tenant) and _add_search_location(message.tenant, event, message.actor):
        return
    if central := central_tenant(message, lambda: _lines_of(event).exists()):
        _add_search_location(central, event, message.actor)


def _add_search_location(tenant: str, event: InventoryEvent, actor: Actor) -> bool:
    """Adds the location to the tenant's lines with this holding, and returns whether it has any."""
    with in_tenant(tenant), transaction.atomic():
        lines = _locked_lines_of(event)
        if lines and event.is_news("holding's location"):
            event.note_handled("holding's location")
            location_id = event.new.get("permanentLocationId")
            amend([(line, searchable_at(line, location_id)) for line in event.reaches(lines)], actor)
        return bool(lines)


def _follow_instance(event: InventoryEvent, message: Message) -> None:
    """Moves lines to a holding's new instance. Inventory is called first, so another try finds the same lines."""
    instance_id = event.new["instanceId"]
    lines = list(_lines_of(event))
    if message.is_retry and event.is_last_handled("holding's instance"):  # It was kept for the holdings it left.
        following = [line for line in lines if str(line.instance_id) == instance_id]
        holdings_move(_other_holdings(following, event), instance_id, message.gateway)
    if not (lines and event.is_news("holding's instance")):
        return
    behind = event.reaches(line for line in lines if str(line.instance_id) != instance_id)
    if not behind or _has_moved_again(event, message.gateway):
        event.note_handled("holding's instance")
        return
    instance = message.gateway.get(f"/instance-storage/instances/{instance_id}")
    if instance is None:
        raise Unusable(f"inventory has no instance {instance_id}")
    others = _other_holdings(behind, event)
    left_undone = ""
    try:
        holdings_move(others, instance_id, message.gateway)
    except GatewayError as fault:
        if fault.may_pass:
            raise
        left_undone = f"the holdings {', '.join(others)} were not moved to the instance {instance_id}: {fault}"
    _describe_lines(event, instance | {"id": instance_id}, message.actor)
    if left_undone:
        raise Unusable(left_undone)


@transaction.atomic
def _describe_lines(event: InventoryEvent, instance: Document, actor: Actor) -> None:
    behind = event.reaches(line for line in _locked_lines_of(event) if str(line.instance_id) != instance["id"])
    if event.is_news("holding's instance"):
        event.note_handled("holding's instance")
        for line in behind:
            line_save_description(storage.amended(line, described_as(instance, line)), actor)


def _has_moved_again(event: InventoryEvent, gateway: Gateway) -> bool:
    """Whether a later message will say where to. Following this one could then move holdings without end."""
    return "_version" in event.new and any(
        holding.get("instanceId") != event.new["instanceId"] and holding.get("_version", 0) > event.new["_version"]
        for holding in holdings_read([event.new["id"]], gateway)
    )


def _other_holdings(lines: list[PoLine], event: InventoryEvent) -> list[str]:
    """Returns the lines' other holdings, but not a package's, which belong to different instances."""
    together = {holding for line in lines if not line.is_package for holding in _holding_ids(line)}
    return sorted(together - {event.new["id"]})


def _pieces_of(event: InventoryEvent) -> QuerySet[Piece]:
    return Piece.objects.filter(holding_id=event.new["id"])


def _lines_concerned(event: InventoryEvent) -> set[UUID]:
    return {*_lines_of(event).values_list("id", flat=True), *_pieces_of(event).values_list("po_line", flat=True)}


def _lines_of(event: InventoryEvent) -> QuerySet[PoLine]:
    return PoLine.objects.filter(locations__contains=[{"holdingId": event.new["id"]}])


def _locked_lines_of(event: InventoryEvent) -> list[PoLine]:
    lines = lines_lock(list(_lines_of(event).values_list("id", flat=True)))
    return [line for line in lines if event.new["id"] in _holding_ids(line)]


def _holding_ids(line: PoLine) -> set[str]:
    return {place["holdingId"] for place in line.locations if "holdingId" in place}
