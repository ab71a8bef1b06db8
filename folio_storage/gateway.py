"""Whether the product runs on its own, or behind FOLIO's gateway in place of one of its Java modules."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.conf import settings


def runs_alone() -> bool:
    """Whether there is no gateway, behind which FOLIO's other modules check rights and apply the library's rules."""
    return settings.FOLIO_AUTH != "gateway"


@dataclass(frozen=True, kw_only=True)
class JavaModule:
    """The module that this product stands in for."""

    product: str  # Its id, without a version.
    name: str  # Several modules have custom fields, and clients pick one by this name.
    all_permissions: str  # The set that holds every other.
    idle_permissions: Mapping[str, str]  # Those that guard nothing, but that roles may name, each with a summary.
    used_for_messages: Mapping[str, str]  # Interfaces that are called with a Kafka message's token, and their versions.


_replaced: list[JavaModule] = []


def stand_in_for(module: JavaModule) -> None:
    """Names the Java module that this product replaces. One app's `resources` calls it."""
    _replaced.append(module)


def java_module() -> JavaModule:
    (module,) = _replaced
    return module
