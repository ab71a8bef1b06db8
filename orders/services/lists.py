"""The rules of the small resources."""

from collections.abc import Sequence
from datetime import timedelta

from folio_storage.records import timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import RuleBroken, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.write import storage
from orders.models import BatchTracking, OrderTemplate, OrderTemplateCategory

BATCH_LIFETIME = timedelta(hours=24)


def categories_check_unused(categories: Sequence[OrderTemplateCategory], actor: Actor) -> None:
    templates = OrderTemplate.objects.filter(category_ids__overlap=[category.id for category in categories])
    if templates.exists():
        named = (templates & resource_for(OrderTemplate).readable(actor)).first() or "of a unit"
        raise RuleBroken("orderTemplateCategoryIsUsed", rule_fault(f"the template {named} is in this category"))


def batches_prepare(changes: Sequence[Change[BatchTracking]], actor: Actor) -> None:
    for change in changes:
        if not change.is_exact:
            change.record.started = change.stored.started if change.stored else timestamps.now()


def batches_clean_up(actor: Actor) -> None:
    old = BatchTracking.objects.exclude(started__gte=timestamps.now() - BATCH_LIFETIME)
    storage.delete_dependents(old, actor)
