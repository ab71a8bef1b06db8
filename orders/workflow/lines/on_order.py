"""Whether a book is on order already."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from uuid import UUID

from django.db.models import F

from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.database.expressions import condition
from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.natural_order import natural
from orders.models import PoLine, Title
from orders.models.titles import PRODUCT_NUMBERS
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
    found = defaultdict(list)
    for line in _still_to_come(spellings.keys(), actor):
        for number in {number for spelling in spellings[line.id] for number in meant.get(spelling, ())}:
            found[number].append(line)
    return dict(found)


def lines_called(titles: Collection[str], actor: Actor) -> dict[str, list[PoLine]]:
    """As `lines_with`, by whole titles."""
    readable = resource_for(Title).readable(actor)
    named = by_folded_text(readable, "title", titles)
    title_ids = [title_id for found in named.values() for title_id, _ in found]
    line_ids = dict(readable.filter(tables.among(title_ids)).values_list("id", "po_line"))
    lines = {line.id: line for line in _still_to_come(set(line_ids.values()), actor)}
    return {
        title: [lines[line_ids[title_id]] for title_id, _ in found if line_ids[title_id] in lines]
        for title, found in named.items()
    }


def in_words(lines: Sequence[PoLine]) -> str:
    more = f" and {len(lines) - MOST_NAMED} more" if len(lines) > MOST_NAMED else ""
    names = (f"line {line.po_line_number}" if line.po_line_number else f"“{line}”" for line in lines[:MOST_NAMED])
    return ", ".join(names) + more


def _still_to_come(line_ids: Collection[UUID], actor: Actor) -> list[PoLine]:
    lines = resource_for(PoLine).readable(actor).filter(tables.among(line_ids)).order_by(natural(F("po_line_number")))
    live = lines.exclude(purchase_order__workflow_status=Status.CLOSED) if line_ids else ()
    return [line for line in live if not has_nothing_to_come(line)]
