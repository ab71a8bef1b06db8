"""One load: every source in one transaction, parents before children."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import IntegrityError, connection, transaction

from folio_storage.database.faults import first_line
from folio_storage.directory.kinds import kinds_with_records
from folio_storage.directory.resources import names
from folio_storage.records import plain_tables, registry
from folio_storage.records.actor import Actor
from folio_storage.records.errors import Refused
from folio_storage.records.resource import Resource
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.transfer import table_rows
from folio_storage.transfer.load.messages import shortened
from folio_storage.transfer.load.name_sheets import NamesLoad
from folio_storage.transfer.load.old_exports import Past, Pasts
from folio_storage.transfer.load.outcome import Listener, Summary
from folio_storage.transfer.load.source_load import LOADS, SourceLoad
from folio_storage.transfer.source import Source, Unreadable
from folio_storage.transfer.table_rows import TableSource


def load(
    sources: Sequence[Source],
    actor: Actor,
    listener: Listener,
    *,
    tables: Sequence[TableSource] = (),
    dry_run: bool = False,
    skip_invalid: bool = False,
) -> Summary:
    """Goes on past a refused row, so that one run reports every fault. Raises `Unreadable`."""
    summary, order = Summary(), _loading_order()
    models = frozenset(source.resource.model for source in sources)
    actor = replace(actor, via="a load")
    work = Work(actor, is_forgiving=True)
    with transaction.atomic():
        loaded = {source.resource for source in sources if not source.is_copy}
        loaded |= set(kinds_with_records().values() if names in loaded else ())
        work.memo.of(Pasts).update({resource: Past(resource, work.started) for resource in loaded})
        for source in sorted(sources, key=lambda source: order.index(source.resource)):
            try:
                kind_of_load = NamesLoad if source.resource is names else LOADS.get(source.holds, SourceLoad)
                kind_of_load(source, actor, listener, summary, models, work).run()
            except Unreadable as fault:
                raise Unreadable(f"{source.name}: {fault}") from None
        _store_tables(tables, listener, summary)
        try:
            steps.finish(work)  # Only now, as later sources may bring the titles and pieces that settling would make.
        except Refused as refusal:
            raise Unreadable(str(refusal)) from None
        for note in dict.fromkeys(work.notes):
            listener.warn(f"{shortened(str(note))}.")
        summary.is_stored = not dry_run and (skip_invalid or not summary.total("refused"))
        transaction.set_rollback(not summary.is_stored)
    return summary


def _store_tables(tables: Sequence[TableSource], listener: Listener, summary: Summary) -> None:
    order = list(plain_tables.tables)
    for source in sorted(tables, key=lambda source: order.index(source.table.name)):
        try:
            summary.counts[source.table.name].update(table_rows.store(source, listener.refused_in_table))
            connection.check_constraints()  # A missing parent would otherwise show only at the commit.
        except (Unreadable, IntegrityError) as fault:
            raise Unreadable(f"{source.name}: {first_line(fault)}") from None


def _loading_order() -> list[Resource[Any]]:
    """Names wait for vendors and the like, or they would make bare records of those that the load has whole."""
    order = [resource for resource in registry.resources.values() if resource is not names]
    last = max((position for position, resource in enumerate(order) if resource.kind), default=-1)
    return [*order[: last + 1], names, *order[last + 1 :]]
