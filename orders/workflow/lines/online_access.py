"""The terms of online access, which FOLIO keeps both on a line and in an e-resource record. They are kept as one."""

from collections.abc import Collection, Sequence
from uuid import UUID

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from orders.models import Eresource, PoLine, shapes
from orders.workflow import rule_writes
from orders.workflow.work_lists import ONLINE_FORMATS

# Each term's name in an e-resource, and on a line.
TERMS = {
    "activated": "activated",
    "trial": "trial",
    "expected_activation": "expectedActivation",
    "activation_due": "activationDue",
    "access_provider": "accessProvider",
    "user_limit": "userLimit",
}
FLAGS = {"activated": False, "trial": False}


def is_online(line: PoLine) -> bool:
    return line.order_format in ONLINE_FORMATS


def is_activated(line: PoLine) -> bool:
    return is_online(line) and bool((line.eresource or {}).get("activated"))


def eresources_of(line_ids: Collection[UUID]) -> dict[UUID | None, Eresource]:
    """Returns each line's own e-resource. If a program has given it several, that is the first."""
    newest_first = Eresource.objects.filter(tables.among(line_ids, "po_line_id")).order_by("-created_date", "-id")
    return {eresource.po_line_id: eresource for eresource in newest_first} if line_ids else {}


def line_terms(line: PoLine) -> Document:
    """Returns a line's terms, named as in an e-resource. Its user limit is text, and counts only as a number."""
    stored: Document = FLAGS | (line.eresource or {})
    terms = {name: stored.get(on_a_line) for name, on_a_line in TERMS.items()}
    limit = (terms["user_limit"] or "").strip()
    is_number = limit.isascii() and limit.isdigit() and len(limit) < len(str(types.LARGEST_INTEGER))
    return terms | {"user_limit": int(limit) if is_number else None}


def eresource_terms(eresource: Eresource) -> Document:
    stored = FLAGS | resource_for(Eresource).document(eresource)
    expected = eresource.expected_activation
    return {name: stored.get(name) for name in TERMS} | {"expected_activation": expected and timestamps.text(expected)}


def differing(terms: Document, others: Document) -> Document:
    return {name: value for name, value in terms.items() if others[name] != value}


def edited_terms(line: PoLine, before: PoLine) -> Document:
    return differing(line_terms(line), line_terms(before))


def with_terms(line: PoLine, terms: Document) -> PoLine:
    """Returns a copy of the line with those terms, or the very same line if it has them already."""
    new = {TERMS[name]: value for name, value in differing(terms, line_terms(line)).items()}
    return rule_writes.altered(line, eresource=shapes.ERESOURCE.clean((line.eresource or {}) | new)) if new else line


def with_missing_terms(line: PoLine, eresource: Eresource) -> PoLine:
    """Returns the line with the terms that only its e-resource has."""
    own = line.eresource or {}
    terms = eresource_terms(eresource)
    return with_terms(line, {name: terms[name] for name, there in TERMS.items() if terms[name] and not own.get(there)})


def eresources_set(wanted: Sequence[tuple[PoLine, Document]], actor: Actor) -> None:
    """Gives those terms to each line's e-resource, which is made if there is none."""
    resource = resource_for(Eresource)
    stored = eresources_of([line.id for line, _ in wanted])
    changes = []
    for line, terms in wanted:
        if line.id not in stored:
            eresource = resource.build(terms | {"po_line_id": str(line.id)})
            changes.append(Change(eresource, is_new=True, origin=Origin.RULE))
        elif new := differing(terms, eresource_terms(stored[line.id])):
            changes.append(storage.amended(stored[line.id], new))
    storage.save(resource, changes, actor.without_limits())
