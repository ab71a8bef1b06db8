"""How another module writes a record with its children inside it. Only files take that form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from folio_storage.records.layout import Document


@dataclass(frozen=True, kw_only=True)
class Composite:
    collection: str  # The key of a list of them.
    child: str  # The children's resource.
    child_noun: str  # In messages: "row 3, line 2".
    keys: tuple[str, ...]  # What the list of children may be called.
    link: str  # A child's field for its parent.
    told_apart_by: str  # The field that tells a child from its siblings, if it has neither id nor number.
    worked_out: tuple[str, ...] = ()  # Fields that follow from the children, and are not stored.
    complete: Callable[[Document, Sequence[Document]], None] = lambda parent, children: None
