"""The lists in FOLIO's other modules that names can be taken from."""

from dataclasses import dataclass
from typing import Any

from folio_storage.directory.kinds import kinds_with_records
from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document, value_at


@dataclass(frozen=True)
class ForeignList:
    kind: str
    path: str
    key: str
    speaks_cql: bool = True

    @property
    def file_names(self) -> tuple[str, ...]:
        return self.path.rpartition("/")[2], f"{self.kind}s", *([self.key] if self.speaks_cql else [])

    @property
    def resource(self) -> Resource[Any] | None:
        """The resource that keeps such records whole, if any does."""
        return registry.referred_resource(self.kind)

    def entry(self, record: Document) -> Document:
        """Returns a record as a name in the directory. Nothing else is kept, least of all about people."""
        personal = (value_at(record, f"personal.{part}") for part in ("firstName", "lastName"))
        name = " ".join(str(part) for part in personal if part) or record.get("name") or record.get("username")
        return {"id": record.get("id"), "kind": str(self.kind), "name": name or record.get("code") or record.get("id")}


def foreign_lists() -> list[ForeignList]:
    with_records = (ForeignList(kind, resource.path, resource.key) for kind, resource in kinds_with_records().items())
    return [*with_records, *_ONLY_NAMES]


_ONLY_NAMES = (
    ForeignList(Name.Kind.LICENCE, "/licenses/licenses", "results", speaks_cql=False),
    ForeignList(Name.Kind.PERSON, "/users", "users"),
    ForeignList(Name.Kind.CONTRIBUTOR_NAME_TYPE, "/contributor-name-types", "contributorNameTypes"),
    ForeignList(Name.Kind.EXPENSE_CLASS, "/finance-storage/expense-classes", "expenseClasses"),
    ForeignList(Name.Kind.IDENTIFIER_TYPE, "/identifier-types", "identifierTypes"),
)
