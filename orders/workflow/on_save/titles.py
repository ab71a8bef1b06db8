"""What happens when a person saves a title."""

from collections.abc import Sequence

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work, Workflow
from orders.models import PoLine, Title
from orders.workflow import problems
from orders.workflow.lists import retired
from orders.workflow.lists.entries import reasons_from_children


class TitleWorkflow(Workflow[Title]):
    def problems(self, record: Title) -> list[Fault]:
        return problems.title_problems(record)

    def objections(self, changes: Sequence[Change[Title]], work: Work) -> list[Fault]:
        return retired.objections(changes, work)

    def reasons_to_keep(self, records: Sequence[Title], actor: Actor) -> list[Fault]:
        return reasons_from_children(records, "To delete a title with its pieces, delete its line", actor)


def title_add(package: PoLine, name: str, number: str, work: Work) -> Title:
    document = {"title": name, "poLineId": str(package.id), "productIds": [{"productId": number}] if number else []}
    return steps.create(resource_for(Title), document, work)
