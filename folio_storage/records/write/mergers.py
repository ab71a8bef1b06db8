"""Each kind's own part in a merge."""

from dataclasses import dataclass
from typing import Any, Generic

from django.db.models import QuerySet

from folio_storage.records import registry
from folio_storage.records.actor import Actor
from folio_storage.records.changes import R
from folio_storage.records.errors import Fault
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document


@dataclass(frozen=True)
class Pair(Generic[R]):
    staying: R
    leaving: R

    @property
    def resource(self) -> Resource[R]:
        return registry.resource_for(type(self.staying))


class Merger(Generic[R]):
    """A kind's own part in a merge. Each step may be left out."""

    note = ""  # What else someone should know before they merge two.

    def objections(self, pair: Pair[R], actor: Actor) -> list[Fault]:
        """Why these two cannot be merged, or not this way round."""
        return []

    def combined(self, staying: Document, leaving: Document) -> Document:
        """What stays, with whatever only the other had."""
        return filled_from(staying, leaving)

    def children(self, record: R) -> list[QuerySet[Any]]:
        """The records with a foreign key to it, which `children_move` must move or delete."""
        return []

    def children_move(self, pair: Pair[R], actor: Actor) -> None:
        """Moves or deletes the children of the record that leaves. Both records are locked by then."""

    def tidy(self, holder: Record, staying: R) -> None:
        """Mends a record that has just been given the id, and may now say the same thing twice."""


mergers: dict[type, Merger[Any]] = {}  # By model.


def register_merger(model: type[R], merger: Merger[R]) -> None:
    """Lets two of the model's records be merged."""
    mergers[model] = merger


def filled_from(staying: Document, leaving: Document) -> Document:
    """Returns the first with its blanks filled and its lists joined from the second. Else the first is right."""
    filled = dict(staying)
    for name, theirs in leaving.items():
        own = staying.get(name)
        if own is None or own == "":
            filled[name] = theirs
        elif isinstance(own, list) and isinstance(theirs, list):
            filled[name] = own + [item for item in theirs if item not in own]
        elif isinstance(own, dict) and isinstance(theirs, dict):
            filled[name] = filled_from(own, theirs)
    return filled
