"""Whether a book is on order already."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from folio_storage.database.expressions import condition
from folio_storage.records.actor import Actor
from folio_storage.records.registry import resource_for
from orders.models import PoLine, Title
from orders.models.titles import PRODUCT_NUMBERS
from orders.workflow.product_numbers import spellings_of
from orders.workflow.statuses import Status, has_nothing_to_come

MOST_NAMED = 3


def lines_with(numbers: Collection[str], actor: Actor) -> dict[str, list[PoLine]]:
    """For each ISBN or ISSN, in any spelling, the lines that are still to come."""
    meant = defaultdict(set)
    for number in numbers:
        for spelling in spellings_of(number):
            meant[spelling].add(number)
    if not meant:
        return {}
    titles = resource_for(Title).readable(actor).filter(condition("{} && {}::text[]", PRODUCT_NUMBERS, list(meant)))
    spellings = dict(titles.annotate(numbers=PRODUCT_NUMBERS).values_list("po_line", "numbers"))
    lines = resource_for(PoLine).readable(actor).filter(id__in=list(spellings))
    found = defaultdict(list)
    for line in lines.exclude(purchase_order__workflow_status=Status.CLOSED).order_by("po_line_number"):
        if not has_nothing_to_come(line):
            for number in {number for spelling in spellings[line.id] for number in meant.get(spelling, ())}:
                found[number].append(line)
    return dict(found)


def in_words(lines: Sequence[PoLine]) -> str:
    more = f" and {len(lines) - MOST_NAMED} more" if len(lines) > MOST_NAMED else ""
    return (
        ", ".join(f"line {line.po_line_number}" if line.po_line_number else f"“{line}”" for line in lines[:MOST_NAMED])
        + more
    )
