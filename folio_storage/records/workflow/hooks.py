"""The hook through which a domain's own rules reach whatever a person does. The API does not use it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic, NamedTuple
from uuid import UUID

from folio_storage.gateway import runs_alone
from folio_storage.records import timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, R
from folio_storage.records.errors import Fault, Unseen, rule_fault
from folio_storage.records.memo import Memo
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document

Rows = Mapping[int, Document]  # By their position.
LastStep = Callable[[list[UUID], "Work"], None]


@dataclass
class Work:
    """One thing that a person does, from a click to a whole load. It is settled once, at its end."""

    actor: Actor
    has_rules: bool = field(default_factory=runs_alone)
    is_forgiving: bool = False  # Whether a broken rule is noted, where it would otherwise be refused.
    seen: Collection[str] | None = None  # The cautions that they have confirmed, or None if they cannot be asked.
    notes: list[Fault] = field(default_factory=list)  # What to tell them afterwards.
    started: datetime = field(default_factory=timestamps.now)
    memo: Memo = field(default_factory=Memo)  # What is looked up once, or gathered along the way.
    last_steps: dict[LastStep, dict[UUID, None]] = field(default_factory=dict)  # Each with its ids, in order.

    def tell(self, text: str, record_id: UUID | None = None) -> None:
        self.notes.append(rule_fault(text, record_id=record_id))

    def must_see(self, cautions: Sequence[Fault]) -> None:
        """Raises `Unseen` with any cautions not yet confirmed, for the page to ask. Who cannot be asked is told."""
        if self.seen is None:
            self.notes += cautions
        elif unseen := [caution for caution in cautions if str(caution) not in self.seen]:
            raise Unseen(*unseen)

    def at_the_end(self, step: LastStep, ids: Iterable[UUID]) -> None:
        """Has the step run on these ids when the work is settled, once however often it is asked for."""
        if wanted := dict.fromkeys(ids):
            self.last_steps.setdefault(step, {}).update(wanted)


class Draft(NamedTuple):
    """A record as it was typed, and as it was before. A new one has nothing before."""

    document: Document
    before: Document
    given: Collection[str] = ()  # The fields that a loaded row itself has values for.


class Workflow(Generic[R]):
    """A resource's part in the library's rules. The steps are in the order they run, and each may be left out."""

    takes_along: tuple[type, ...] = ()  # The models whose records `before_delete` deletes.

    def __init__(self, resource: Resource[R]) -> None:
        self.resource = resource

    def recognise(self, rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
        """The stored records that loaded rows without an id mean. None is a new one that would be known again."""
        return {}

    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        """Adds what the schema requires, and a person need not type."""

    def hold(self, records: Sequence[R]) -> None:
        """Takes any locks that come before those of the records' own parents."""

    def complete(self, changes: Sequence[Change[R]], work: Work) -> None:
        """Sets what follows from what was typed."""

    def problems(self, record: R) -> list[Fault]:
        """What is wrong with a record, however it came to be. Only those that a change brings count against it."""
        return []

    def objections(self, changes: Sequence[Change[R]], work: Work) -> list[Fault]:
        """What is wrong with making these changes now, among the other records."""
        return []

    def follow(self, changes: Sequence[Change[R]], work: Work) -> None:
        """Carries saved changes on to other records, and names what must be settled at the end."""

    def reasons_to_keep(self, records: Sequence[R], actor: Actor) -> list[Fault]:
        """Why they may not be deleted."""
        return []

    def effect_of_retiring(self, record: R, actor: Actor) -> str:
        """What someone should know before they retire it, if anything."""
        return ""

    def before_delete(self, records: Sequence[R], work: Work) -> None:
        """As `follow`, for records that are about to go."""

    def as_shown(self, document: Document) -> Document:
        """A stored record for people to read, where that differs from what a program stored."""
        return document


class PlainWorkflow(Workflow[R]):
    """What is left of a workflow inside FOLIO, which has rules of its own: it completes, and never objects."""

    def __init__(self, steps: Workflow[R]) -> None:
        super().__init__(steps.resource)
        self.steps = steps

    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        self.steps.fill_in(drafts, work)

    def hold(self, records: Sequence[R]) -> None:
        self.steps.hold(records)

    def complete(self, changes: Sequence[Change[R]], work: Work) -> None:
        self.steps.complete(changes, work)

    def follow(self, changes: Sequence[Change[R]], work: Work) -> None:
        self.steps.follow(changes, work)

    def as_shown(self, document: Document) -> Document:
        return self.steps.as_shown(document)


_with_rules: dict[Resource[Any], Workflow[Any]] = {}
_plain: dict[Resource[Any], Workflow[Any]] = {}


def register_workflow(workflow: Workflow[R], *, inside_folio: Workflow[R] | None = None) -> None:
    """Gives a resource the library's rules. `inside_folio` has its steps there, if they are not the same."""
    if workflow.resource in _with_rules:
        raise ValueError(f"{workflow.resource.name} has a workflow already")
    _with_rules[workflow.resource] = workflow
    _plain[workflow.resource] = PlainWorkflow(inside_folio or workflow)


def workflow_of(resource: Resource[R], work: Work | None = None) -> Workflow[R]:
    """The resource's workflow. This is the one place that chooses the plain one, behind a gateway."""
    has_rules = work.has_rules if work else runs_alone()
    return (_with_rules if has_rules else _plain).get(resource) or Workflow(resource)
