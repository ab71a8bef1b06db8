"""What vendors, funds, fiscal years, locations and material types have in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from folio_storage.directory import defaults
from folio_storage.directory.codes import is_made_up
from folio_storage.directory.lookup import ids_named, survivors_named
from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Duplicate, Fault, rule_fault
from folio_storage.records.memo import Memo
from folio_storage.records.models import ForwardingAddress
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import without_passwords
from folio_storage.records.workflow.hooks import Draft, Rows, Work, Workflow
from folio_storage.records.write.checks import taken
from folio_storage.records.write.references import dependents, uses_in_words, uses_of


def listed(declared: Resource[R]) -> Resource[R]:
    """The declaration of a resource that has a `kind`, with the rules by which a name is enough to make a record."""
    before_save = list(declared.rules.before_save)
    filled = [*declared.loading.filled_by_rules, *declared.when_new]
    if declared.coded_by:
        before_save.append(defaults.made_up_codes_give_way)
        filled.append("code")

    # A copy gets only what it cannot be stored without. The workflow gives the rest.
    required = {name: value for name, value in declared.when_new.items() if name in declared.layout.shape.required}
    loading = replace(
        declared.loading,
        filled_by_rules=tuple(filled),
        before_load=lambda documents, actor: defaults.fill_in(declared, documents, required, Memo()),
    )
    return replace(declared, rules=replace(declared.rules, before_save=before_save), loading=loading)


def names_are_unique(changes: Sequence[Change[R]], actor: Actor) -> None:
    """Refuses a typed name that is in use. It is no constraint, as a file may bring two that must last."""
    typed = [change for change in changes if change.origin is Origin.SINGLE and change.alters("name")]
    if not typed:
        return
    resource = registry.resource_for(type(typed[0].record))
    tables.rows_of("SELECT pg_advisory_xact_lock(%s::regclass::oid::bigint)", [resource.model._meta.db_table])
    for record in _named_like_another(resource.model._default_manager.all(), [change.record for change in typed]):
        raise Duplicate(replace(taken(resource, "name", str(record)), record_id=record.id))


class ListedWorkflow(Workflow[R]):
    """Lets a name stand for a record, and keeps one that is in use from being deleted."""

    def recognise(self, rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
        by_name = self._by_name(rows, is_taken, actor) if self.resource.coded_by else {}
        others = {position: row for position, row in rows.items() if not by_name.get(position)}
        return by_name | self._merged(others, actor)

    def _merged(self, rows: Rows, actor: Actor) -> dict[int, UUID]:
        """The records that rows lead to by the code, or else the name, of one that was merged."""
        texts = {position: str(row.get("code") or row.get("name") or "") for position, row in rows.items()}
        merged = survivors_named(self.resource, texts.values(), actor)
        # One that is here under that name or code comes first.
        meant = ids_named(self.resource.kind, merged, actor)
        return {position: meant[text][0] for position, text in texts.items() if len(meant.get(text, ())) == 1}

    def complete(self, changes: Sequence[Change[R]], work: Work) -> None:
        """Keeps a survivor's own name and code, where a loaded row gives those of a record merged into it."""
        loaded = {change.record.id: change for change in changes if change.stored and change.origin is Origin.LOAD}
        if not loaded:
            return
        for address in ForwardingAddress.objects.filter(survivor_id__in=loaded):
            change = loaded[address.survivor_id]
            for column, former in ("name", address.name), (self.resource.coded_by, address.code):
                if column and getattr(change.record, column).casefold() == former.casefold():
                    setattr(change.record, column, getattr(change.stored, column))

    def _by_name(self, rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
        """The records that rows mean by their name, where a row has no code, or is the first to give a real one."""
        records = self.resource.readable(actor)
        names = {position: str(row.get("name") or "") for position, row in rows.items()}
        codes = {position: str(row.get("code") or "") for position, row in rows.items()}
        by_name = by_folded_text(records, "name", names.values())
        by_code = by_folded_text(records, "code", codes.values())
        named = records.filter(tables.among([found[0][0] for found in by_name.values()]))
        stored_codes = dict(named.values_list("id", "code"))
        meant: dict[int, UUID | None] = {}
        for position, name in names.items():
            match by_name.get(name, []), codes[position]:
                case [], "":
                    meant[position] = None
                case [(record_id, _)], "":
                    meant[position] = record_id
                case [(record_id, spelling)], code if code not in by_code:
                    is_free = not (is_taken(record_id) or record_id in meant.values())
                    if is_free and is_made_up(stored_codes[record_id], spelling):
                        meant[position] = record_id
        return meant

    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        documents = [draft.document for draft in drafts]
        defaults.fill_in(self.resource, documents, self.resource.when_new, work.memo)
        had_passwords = (without_passwords(document) != document for document in documents)
        if self.resource.wire.drops_passwords and any(had_passwords):
            work.tell("passwords are not stored, and were left out")

    def objections(self, changes: Sequence[Change[R]], work: Work) -> list[Fault]:
        if self.resource.coded_by or work.is_forgiving:
            renamed = [change.record for change in changes if change.alters("name") and not change.is_exact]
            kind = self.resource.kind
            work.must_see(
                [
                    rule_fault(f"Another {kind} is called “{' '.join(str(record).split())}” too", record_id=record.id)
                    for record in _named_like_another(self.resource.readable(work.actor), renamed)
                ]
            )
        return []

    def reasons_to_keep(self, records: Sequence[R], actor: Actor) -> list[Fault]:
        in_use = ((record, uses) for record in records if (uses := self.uses(record)))
        return [rule_fault(f"Used by {uses_in_words(uses, actor)}", record_id=record.id) for record, uses in in_use]

    def uses(self, record: R) -> list[QuerySet[Any]]:
        return uses_of(self.resource.kind, record.id) + dependents(self.resource, [record.id]).get(record.id, [])


def _named_like_another(others: QuerySet[R], records: Sequence[R]) -> list[R]:
    alike = by_folded_text(others, "name", list(map(str, records)))
    return [record for record in records if any(other != record.id for other, _ in alike.get(str(record), []))]
