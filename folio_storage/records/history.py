"""Every change and deletion leaves the record's former state in a table of events, written by triggers.

Creation leaves none: the record's own metadata says who made it, and loads stay quick.
"""

from contextlib import AbstractContextManager
from datetime import datetime
from typing import Any, Protocol, TypeVar
from uuid import UUID

import pghistory
from django.db import models

from folio_storage.records.actor import Actor

M = TypeVar("M", bound=type[models.Model])
DELETED = "delete"


class Event(Protocol):
    """A record's former state. It has all the record's columns, and those that say what ended it."""

    id: UUID
    created_date: datetime
    updated_date: datetime | None
    pgh_id: int
    pgh_label: str
    pgh_created_at: datetime
    pgh_context: dict[str, str] | None  # As given to `recorded_as`. None if it was changed from outside.
    pgh_context_id: UUID | None


def with_history(model: M) -> M:
    name = model._meta.model_name or ""
    pghistory.track(
        pghistory.UpdateEvent(row=pghistory.Old, condition=None),
        pghistory.DeleteEvent(DELETED),
        level=pghistory.Statement,
        obj_field=None,
        context_field=pghistory.ContextJSONField(),
        meta={
            "default_permissions": (),
            "indexes": [
                models.Index(fields=["id"], name=f"{name[:24]}_past"),
                models.Index(
                    fields=["pgh_context_id"], name=f"{name[:24]}_gone", condition=models.Q(pgh_label=DELETED)
                ),
            ],
        },
    )(model)
    return model


def recorded_as(actor: Actor) -> AbstractContextManager[object]:
    """Says who makes the changes within. They count as one, so what is deleted together can be restored together."""
    return pghistory.context(user=actor.username or str(actor.id), via=actor.via)


def events_of(model: type[models.Model]) -> models.QuerySet[Any]:
    return model.pgh_event_model._default_manager.all()  # type: ignore[attr-defined]


def last_states(model: type[models.Model]) -> models.QuerySet[Any]:
    """The events that hold the deleted records, each as it was at the end."""
    later = events_of(model).filter(id=models.OuterRef("id"), pgh_id__gt=models.OuterRef("pgh_id"))
    is_back = models.Exists(model._default_manager.filter(id=models.OuterRef("id")))
    return events_of(model).filter(~models.Exists(later), ~is_back, pgh_label=DELETED)
