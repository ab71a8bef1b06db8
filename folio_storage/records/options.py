"""The groups of options in a `Resource`'s declaration. Each has defaults that suit a new resource."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

from django.db.models import Q
from django.db.models.expressions import Combinable

from folio_storage.database.expressions import FALSE, Sql
from folio_storage.records import timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, R
from folio_storage.records.models import Record
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document

SaveRule = Callable[[Sequence[Change[R]], Actor], None]


@dataclass(frozen=True)
class Retirement:
    """How a record says that it is no longer for use in new records."""

    column: str
    value: str | bool = True

    @property
    def condition(self) -> Q:
        return Q(**{self.column: self.value})


class Protection:
    """Keeps some of a resource's records from some actors."""

    columns: tuple[str, ...] = ()  # Those that decide who may.

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        """Conditions on a record, any one of which puts it out of the actor's reach."""
        raise NotImplementedError

    def is_orphaned(self) -> Sql:
        """The condition that what protected a deleted record, other than a parent, has been deleted too."""
        return FALSE

    def deciding_values(self, record: Record) -> object:
        """What must stay the same for the record to stay under the same protection."""
        return [getattr(record, column) for column in self.columns]


@dataclass(frozen=True, kw_only=True)
class StorageRules(Generic[R]):
    """The rules for every write. They run in the order given, inside its transaction and with its locks held."""

    before_save: Sequence[SaveRule[R]] = ()
    after_save: Sequence[SaveRule[R]] = ()
    before_delete: Sequence[Callable[[Sequence[R], Actor], None]] = ()
    takes_along: tuple[type[Record], ...] = ()  # The models whose records `before_delete` deletes.
    counters: tuple[str, ...] = ()  # Columns that hand out numbers, which no write or restore takes back.


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """What a query can name, beyond the resource's own fields."""

    relations: Mapping[str, str] = field(default_factory=dict)  # A prefix, and the ORM path that it stands for.
    aliases: Mapping[str, str] = field(default_factory=dict)  # Other names for fields.
    combined: Mapping[str, Combinable] = field(default_factory=dict)  # Names for word searches, with their text.
    subfields: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # A list's @ modifiers, default first.
    absent_means: Mapping[str, object] = field(default_factory=dict)  # The value that a missing field is found by.
    ordered_by: tuple[str, ...] = ()  # Columns that settle ties and unsorted lists, before the id does.


@dataclass(frozen=True, kw_only=True)
class Composite:
    """How another module writes a record with its children inside it. Only files take that form."""

    collection: str  # The key of a list of them.
    child: str  # The children's resource.
    child_noun: str  # In messages: "row 3, line 2".
    keys: tuple[str, ...]  # What the list of children may be called.
    link: str  # A child's field for its parent.
    told_apart_by: str  # The field that tells a child from its siblings, if it has neither id nor number.
    worked_out: tuple[str, ...] = ()  # Fields that follow from the children, and are not stored.
    complete: Callable[[Document, Sequence[Document]], None] = lambda parent, children: None


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """How rows of files become its records."""

    recognised_by: tuple[str, ...] = ()  # Columns that tell a record without its id, if no unique constraint does.
    filled_by_rules: tuple[str, ...] = ()  # Fields that keep their stored value when a loaded record lacks them.
    defines_fields: bool = False  # Whether its records give other resources new columns.
    names_have_codes: bool = False  # Whether `Main (MAIN)` is always a name with its code, and never all a name.
    before_load: Callable[[Sequence[Document], Actor], None] | None = None
    composite: Composite | None = None
    lost_fields: tuple[str, ...] = ()  # Those that only FOLIO's earlier releases have.
    upgraded: Callable[[Document], Document] | None = None  # Rewrites what those releases put differently.


@dataclass(frozen=True, kw_only=True)
class NeededChild:
    """A record that the source makes along with its parent, so that a copy is not whole without it."""

    resource: str
    link: str  # The child's field for its parent.
    unless: str  # The parent's flag that says it needs none.


@dataclass(frozen=True, kw_only=True)
class PullOptions:
    """How `pull` copies it from a FOLIO that is in use."""

    may_be_missing: bool = False  # Whether a working FOLIO may not serve it.
    is_read_twice: bool = False  # For a short list that others rely on, which may grow while those are read.
    needed_child: NeededChild | None = None


# All that follows is for matching FOLIO, whose resources differ from one another. A new one needs none of it.


@dataclass(frozen=True, kw_only=True)
class EarlierForm:
    """An older published form of the record, which lives on in the same table. It has no metadata."""

    lacks: str  # The column whose absence marks it.
    columns: tuple[str, ...]
    renamed: Mapping[str, str]
    narrowed: Mapping[str, types.Type]
    zone: str


@dataclass(frozen=True, kw_only=True)
class WireForm:
    """Where its JSON and its calls differ from the usual ones."""

    count_key: str = "totalRecords"
    snake_case: bool = False
    renamed: Mapping[str, str] = field(default_factory=dict)  # Columns whose name is not their camelCase.
    has_metadata: bool = True
    requires_version: bool = False
    zone: str = timestamps.OFFSET  # How its dates end.
    drops_passwords: bool = False
    batch_methods: tuple[str, ...] = ()  # Those of `<path>-batch`.
    batch_needs_count: bool = False
    earlier_form: EarlierForm | None = None


@dataclass(frozen=True, kw_only=True)
class ErrorForm:
    """Where its refusals differ from the usual ones."""

    conflict_status: tuple[int, int] = (400, 400)  # A duplicate or a missing parent, on POST and on PUT.
    unique_error: tuple[str, str] | None = None  # The entity and field of a `uniqueField…` error on POST.
    has_bare_errors: bool = False  # Whether a broken rule is answered with one error object, and not a list.
    errors_follow_accept: bool = False  # Whether a client that accepts only JSON gets text errors as JSON.
    optional_in_schema: tuple[str, ...] = ()  # References whose absence is a missing parent, not a schema fault.

    # Behind a gateway, a duplicate is also told in the words of the Java module's database.
    table: str = ""  # Its name there, if that is not the resource's with underscores.
    names_constraint: bool = False  # Whether those words name the constraint, and not the indexed expression.
    unique_keys: Mapping[str, str] = field(default_factory=dict)  # That name or expression, for an unusual field.


@dataclass(frozen=True)
class Announcement:
    """How a resource's changes are told to FOLIO's audit log."""

    topic: str
    snapshot: str  # The event's property that holds the record.
    ids: Mapping[str, str]  # Its other properties that name a record, each with its column.
    tells_of_deletion: bool = False

    @property
    def original(self) -> str:
        return f"original{self.snapshot[0].upper()}{self.snapshot[1:]}"


@dataclass(frozen=True, kw_only=True)
class GatewayOptions:
    """Its place inside FOLIO. The interface is named after the path, and the permissions after that, unless given."""

    is_foreign: bool = False  # Whether another module serves it there.
    interface: str = ""
    interface_version: str = "1.0"
    is_shared: bool = False  # Whether several modules provide that interface at once.
    permission_stems: tuple[str, str] = ("", "")  # For the list, and for one record.
    reference_is_optional: bool = False  # Whether its reference data is loaded only with `loadReference`.
    announcement: Announcement | None = None
    follows_messages: bool = False  # Whether other modules' messages change its records.
