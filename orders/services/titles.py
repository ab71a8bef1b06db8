"""A title takes values from its line, and only a package has more than one."""

from collections.abc import Sequence

from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import RuleBroken, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.write import storage
from folio_storage.records.write.checks import check_reach
from orders.models import PoLine, Title
from orders.services.lines import order_units, values_from_package
from orders.services.title_units import arriving_titles_take_units


def titles_prepare(changes: Sequence[Change[Title]], actor: Actor) -> None:
    _replace_placeholders(
        [change for change in changes if change.is_new and change.origin in (Origin.LOAD, Origin.COPY)], actor
    )
    arriving_titles_take_units(changes)
    arriving = [
        change
        for change in changes
        if not change.is_exact and (change.stored is None or change.stored.po_line_id != change.record.po_line_id)
    ]
    if not arriving:
        return
    lines = PoLine.objects.in_bulk({change.record.po_line_id for change in arriving})
    check_reach(resource_for(PoLine), list(lines), actor, Operation.CREATE)  # Whatever units the title itself names.
    _refuse_second_titles([change.record for change in arriving if not lines[change.record.po_line_id].is_package])
    units = order_units(list(lines.values()))
    for title in (change.record for change in arriving if change.is_new):
        line = lines[title.po_line_id]
        vars(title).update(values_from_package(line))
        title.claiming_active, title.claiming_interval = line.claiming_active, line.claiming_interval
        title.acq_unit_ids = title.acq_unit_ids or units[line.id]


def _replace_placeholders(changes: list[Change[Title]], actor: Actor) -> None:
    """Deletes the titles that lines made, to make way for loaded ones. Refuses if pieces hang on them."""
    if not changes:
        return
    made = Title.objects.filter(
        tables.among([change.record.po_line_id for change in changes], "po_line"), made_by_line=True
    )
    in_use = set(made.filter(pieces__isnull=False).values_list("po_line", flat=True))
    _refuse_second_titles([change.record for change in changes if change.record.po_line_id in in_use])
    storage.delete_dependents(made, actor)


def _refuse_second_titles(titles: list[Title]) -> None:
    line_ids = [title.po_line_id for title in titles]
    taken = set(Title.objects.filter(po_line__in=line_ids).values_list("po_line", flat=True))
    faults = []
    for title in titles:
        if title.po_line_id in taken:
            problem = "names a line that has its title already, and only a package has several"
            faults.append(rule_fault(problem, path="poLineId", value=str(title.po_line_id), record_id=title.id))
        taken.add(title.po_line_id)
    if faults:
        raise RuleBroken("titleExist", *faults)
