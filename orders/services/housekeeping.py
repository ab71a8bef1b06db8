"""The rules of the small resources."""

from collections.abc import Sequence
from datetime import timedelta

from folio_storage.records import timestamps, writing
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import RuleBroken, rule_fault
from orders.models import BatchTracking, OrderTemplate, OrderTemplateCategory

BATCH_LIFETIME = timedelta(hours=24)


def categories_check_unused(categories: Sequence[OrderTemplateCategory], actor: Actor) -> None:
    if template := OrderTemplate.objects.filter(category_ids__overlap=[category.id for category in categories]).first():
        raise RuleBroken("orderTemplateCategoryIsUsed", rule_fault(f"the template {template} is in this category"))


def batches_prepare(changes: Sequence[Change[BatchTracking]], actor: Actor) -> None:
    for change in changes:
        if not change.is_exact:
            change.record.started = change.stored.started if change.stored else timestamps.now()


def batches_clean_up(actor: Actor) -> None:
    old = BatchTracking.objects.exclude(started__gte=timestamps.now() - BATCH_LIFETIME)
    writing.delete_dependents(old, actor)
