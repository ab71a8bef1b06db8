"""What a sheet's rows can be. Mostly they are one resource's records, but a domain may register more."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types


@dataclass(eq=False)
class Contents:
    name: str
    resource: Resource[Any]
    label: str = ""
    extra: Mapping[str, types.Type] = field(default_factory=dict)  # Fields that only its own loader knows.
    either_unit: tuple[str, ...] = ()  # Numbers that may be an amount or a percentage.

    # A list is anybody's sheet, and may have columns that mean nothing here.
    is_list: bool = False
    needs: str = ""  # The field without which a sheet is no such list.
    parents: Mapping[str, Resource[Any]] = field(default_factory=dict)  # Whose fields a row has too, by their prefix.
    stands_in_for: tuple[str, ...] = ()  # Resources that people name such a list after.
    sample: Sequence[Sequence[str]] = ()  # A sheet to start from.
    sample_name: str = "sample"

    def __post_init__(self) -> None:
        self.label = self.label or str(self.resource.model._meta.verbose_name_plural)


_registered: dict[str, Contents] = {}


def register(contents: Contents) -> Contents:
    _registered[contents.name] = contents
    return contents


def named(name: str) -> Contents:
    return _registered.get(name) or register(Contents(name, registry.resources[name]))


def lists() -> list[Contents]:
    return [contents for contents in _registered.values() if contents.is_list]


def everything() -> list[Contents]:
    return [*lists(), *map(named, registry.resources)]
