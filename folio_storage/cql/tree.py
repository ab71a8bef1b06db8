"""A parsed query."""

from dataclasses import dataclass

MOST_CLAUSES = 1000
DEEPEST = 100


class QueryError(ValueError):
    """A query that cannot be answered, and why."""


@dataclass(frozen=True)
class Modifiers:
    number: bool = False
    string: bool = False
    respect_case: bool = False
    respect_accents: bool = False
    descending: bool = False
    subfields: tuple[tuple[str, str | None], ...] = ()  # `/@name` and `/@name=value`
    given: bool = False


@dataclass(frozen=True)
class Clause:
    index: str
    relation: str
    term: str
    modifiers: Modifiers = Modifiers()


@dataclass
class And:
    parts: list["Node"]


@dataclass
class Or:
    parts: list["Node"]


@dataclass
class Not:
    part: "Node"


Node = Clause | And | Or | Not


@dataclass(frozen=True)
class SortKey:
    index: str
    modifiers: Modifiers


@dataclass(frozen=True)
class Query:
    where: Node
    sort_keys: tuple[SortKey, ...]
