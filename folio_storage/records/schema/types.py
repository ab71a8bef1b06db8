"""What a field takes. Validation, search, forms, spreadsheets and the API's description all read these.

`clean` turns what a client sent into the one JSON value that is stored, or raises `Invalid`.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from typing import Any, NoReturn

from folio_storage.records import timestamps
from folio_storage.records.errors import Fault, Invalid, Kind, shown

LARGEST_INTEGER = 2**31 - 1
MOST_DIGITS = 308  # What a Java double, and so any FOLIO client, can hold.
MOST_FAULTS = 1000

UUID_PATTERN = "^[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-5][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}$"
ANY_UUID_PATTERN = "^[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[0-9a-fA-F]{4}-[0-9a-fA-F]{4}-[0-9a-fA-F]{12}$"
is_uuid = re.compile(ANY_UUID_PATTERN).fullmatch
uuids_in = re.compile(ANY_UUID_PATTERN.strip("^$")).findall
_is_folio_uuid = re.compile(UUID_PATTERN).fullmatch
_is_integer = re.compile(r"[-+]?[0-9]{1,20}").fullmatch
is_number = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?").fullmatch
is_unstorable = re.compile(r"[\x00\ud800-\udfff]").search


@dataclass(eq=False)
class Type:
    _: KW_ONLY
    default: Any = None
    label: str = ""
    hidden: bool = False  # Kept by programs, so forms have no input for it.

    takes = "any JSON value"

    def clean(self, value: Any) -> Any:
        raise NotImplementedError

    def refuse(self, value: object, kind: Kind = Kind.TYPE, takes: str = "") -> NoReturn:
        raise Invalid(Fault(kind, f"must be {takes or self.takes}, not {shown(value)}", value))


@dataclass(eq=False)
class Text(Type):
    pattern: str = ""
    meaning: str = ""  # The pattern in words.

    takes = "text"

    def clean(self, value: Any) -> str:
        if not isinstance(value, str):
            if not (isinstance(value, bool) or _is_finite(value)):
                self.refuse(value)
            value = str(value).lower() if isinstance(value, bool) else str(value)
        if is_unstorable(value):
            self.refuse(value, takes="text without NUL or half a surrogate pair")
        if self.pattern and not re.fullmatch(self.pattern, value):
            self.refuse(value, Kind.PATTERN, self.meaning)
        return str(value)


@dataclass(eq=False)
class Choice(Type):
    choices: Iterable[str]
    labels: Mapping[str, str] = field(default_factory=dict)  # For people, where the choices are codes.

    def __post_init__(self) -> None:
        self.choices = tuple(str(choice) for choice in self.choices)
        self.takes = "one of " + ", ".join(map(repr, self.choices))

    def clean(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            self.refuse(value)
        return str(value)


@dataclass(eq=False)
class Uuid(Type):
    refers_to: str = ""  # A resource's name, or a kind of thing that lives in another FOLIO module.
    any_version: bool = False

    takes = "a UUID"

    def clean(self, value: Any) -> str:
        if not isinstance(value, str):
            self.refuse(value, Kind.TYPE if isinstance(value, list | dict | None) else Kind.PATTERN)
        if not (is_uuid if self.any_version else _is_folio_uuid)(value):
            self.refuse(value, Kind.PATTERN, "a UUID of version 1 to 5" if is_uuid(value) else "")
        return value.lower()


class Boolean(Type):
    takes = "true or false"

    def clean(self, value: Any) -> bool | None:
        if isinstance(value, int):
            return bool(value)
        if value in ("true", "True", "TRUE", "false", "False", "FALSE"):
            return bool(value[0] in "tT")
        return None if _is_blank(value) else self.refuse(value)


@dataclass(eq=False)
class Integer(Type):
    minimum: int | None = None

    takes = f"a whole number within ±{LARGEST_INTEGER}"

    def clean(self, value: Any) -> int | None:
        if _is_blank(value):
            return None
        number = int(value) if isinstance(value, str) and _is_integer(value.strip(" ")) else value
        if not _is_finite(number) or not -LARGEST_INTEGER - 1 <= number <= LARGEST_INTEGER or number != int(number):
            self.refuse(value)
        if self.minimum is not None and number < self.minimum:
            self.refuse(value, Kind.MINIMUM, f"at least {self.minimum}")
        return int(number)


class Number(Type):
    takes = "a number"

    def clean(self, value: Any) -> int | Decimal | None:
        if _is_blank(value):
            return None
        number = Decimal(value) if isinstance(value, str) and is_number(value.strip(" ")) else value
        if not _is_finite(number):
            self.refuse(value)
        if isinstance(number, int) and abs(number) < 2**63:
            return number
        number = Decimal(number)
        if number.adjusted() > MOST_DIGITS or -int(number.as_tuple().exponent) > MOST_DIGITS:
            self.refuse(value, takes=f"a number of at most {MOST_DIGITS} digits on either side of the point")
        return number if number else abs(number)  # PostgreSQL has no minus zero.


class Timestamp(Type):
    takes = "a date and time such as 2026-03-01T14:30:00Z"

    def clean(self, value: Any) -> str:
        instant = timestamps.parse(value) if type(value) in (str, int) else None
        return timestamps.text(instant) if instant else self.refuse(value)


@dataclass(eq=False)
class List(Type):
    item: Type
    is_ordered: bool = False  # Whether a form lets its items be moved.

    takes = "a list"

    def __post_init__(self) -> None:
        self.default = []

    def clean(self, value: Any) -> list[Any]:
        if not isinstance(value, list):
            self.refuse(value)
        items: list[Any] = []
        faults: list[Fault] = []
        for position, item in enumerate(value):
            try:
                items.append(self.item.clean(item))
            except Invalid as invalid:
                faults += invalid.under(f"[{position}]")
                if len(faults) >= MOST_FAULTS:
                    break
        if faults:
            raise Invalid(*faults)
        return items


@dataclass(eq=False)
class Object(Type):
    members: dict[str, Type]
    required: tuple[str, ...] = ()
    open: bool = False  # Whether other properties are kept, as they were sent.

    takes = "an object"

    def __post_init__(self) -> None:
        self._defaults = {name: member.default for name, member in self.members.items() if member.default is not None}

    def clean(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            self.refuse(value)
        cleaned: dict[str, Any] = {}
        faults: list[Fault] = []
        for name, item in value.items():
            member = self.members.get(name)
            try:
                if member is not None:
                    if item is not None and (item := member.clean(item)) is not None:
                        cleaned[name] = item
                elif self.open:
                    cleaned[TEXT.clean(name)] = ANYTHING.clean(item)
                else:
                    raise Invalid(Fault(Kind.UNKNOWN, "is not a known field", item))
            except Invalid as invalid:
                cleaned[name] = None  # So that it is not reported missing as well.
                faults += invalid.under(name if member else shown(name)[1:-1])
                if len(faults) >= MOST_FAULTS:
                    raise Invalid(*faults) from None
        for name, default in self._defaults.items():
            if name not in cleaned:
                cleaned[name] = [] if default == [] else default
        faults += [Fault(Kind.MISSING, "is required", path=name) for name in self.required if name not in cleaned]
        if faults:
            raise Invalid(*faults)
        return cleaned

    @property
    def needed(self) -> list[str]:
        """The required members that have no default, and so must be given."""
        return [name for name in self.required if self.members[name].default is None]

    def leaves(self, prefix: str = "") -> Iterator[tuple[str, Type]]:
        """Each dotted path that ends in a scalar, a list or an open object."""
        for name, member in self.members.items():
            if isinstance(member, Object) and not member.open:
                yield from member.leaves(f"{prefix}{name}.")
            else:
                yield prefix + name, member


class Anything(Type):
    """Any JSON that PostgreSQL can store."""

    def clean(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {TEXT.clean(name): self.clean(item) for name, item in value.items()}
        if isinstance(value, list):
            return [self.clean(item) for item in value]
        if isinstance(value, str):
            return TEXT.clean(value)
        return value if isinstance(value, bool | None) else NUMBER.clean(value)


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and value.strip() in ("", "null")


def _is_finite(value: object) -> bool:
    return type(value) is int or (isinstance(value, Decimal) and value.is_finite())


TEXT = Text()
NUMBER = Number()
ANYTHING = Anything()
