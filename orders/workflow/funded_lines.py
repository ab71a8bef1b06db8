"""A line's rules, together with the one that looks at its funds' balances."""

from collections.abc import Sequence

from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault
from folio_storage.records.workflow import Work
from orders.models import PoLine
from orders.workflow import overspending
from orders.workflow.lines import LineWorkflow


class FundedLineWorkflow(LineWorkflow):
    def objections(self, changes: Sequence[Change[PoLine]], work: Work) -> list[Fault]:
        overspending.lines_watch(changes, work)
        return super().objections(changes, work)
