"""Why a record was refused. The API, the pages and the loader each put these in their own form."""

import enum
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from uuid import UUID


class Kind(enum.Enum):
    TYPE = enum.auto()
    MISSING = enum.auto()
    UNKNOWN = enum.auto()
    PATTERN = enum.auto()
    MINIMUM = enum.auto()
    RULE = enum.auto()


class Wording(NamedTuple):
    """An error as FOLIO words it, where its clients show or match the message."""

    message: str
    key: str = ""
    value: str = ""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with one field."""

    kind: Kind
    problem: str
    value: Any = None
    path: str = ""
    record_id: UUID | None = None  # Which record of a batch it belongs to, where that is known.
    wording: Wording | None = None  # For the API, in place of the path and the problem.
    for_people: str = ""  # In place of a problem that names records as the API does.
    code: str = ""  # Which of the library's rules it breaks, for programs. It is FOLIO's code where FOLIO has one.

    def under(self, name: str) -> "Fault":
        joint = "." if self.path and not self.path.startswith("[") else ""
        return replace(self, path=f"{name}{joint}{self.path}")

    @property
    def plainly(self) -> str:
        """The problem in words for people. The API keeps "value already exists", which FOLIO's tools look for."""
        return self.for_people or self.problem.removeprefix("value ")

    def __str__(self) -> str:
        return f"{self.path} {self.problem}".strip()


class Refused(Exception):
    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "; ".join(dict.fromkeys(str(fault) for fault in self.faults[:20]))


class Invalid(Refused):
    """The record does not fit its schema."""

    def under(self, name: str) -> Iterable[Fault]:
        return (fault.under(name) for fault in self.faults)


class NotFound(Refused):
    pass


class Forbidden(Refused):
    pass


class VersionConflict(Refused):
    pass


class Duplicate(Refused):
    pass


class MissingParent(Refused):
    pass


class StillReferenced(Refused):
    pass


class Unseen(Refused):
    """Cautions that a person must confirm that they have read before the change is made."""


class RuleBroken(Refused):
    """A rule across records, with the code that FOLIO's clients know it by."""

    def __init__(self, code: str, *faults: Fault) -> None:
        super().__init__(*faults)
        self.code = code


def rule_fault(
    problem: str, *, code: str = "", path: str = "", value: Any = None, record_id: UUID | None = None
) -> Fault:
    return Fault(Kind.RULE, problem, value, path, record_id, code=code)


def shown(value: Any) -> str:
    """A value as a message may quote it: short, and safe to print."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, str):
        return repr(value if len(value) <= 80 else value[:80] + "…")
    return "null" if value is None else str(value).lower()[:80]
