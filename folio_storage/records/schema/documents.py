"""A record as a JSON document, and dotted paths into one, such as `cost.currency`."""

from collections.abc import Mapping
from typing import Any

Document = dict[str, Any]


def value_at(document: Any, path: str) -> Any:
    for name in path.split("."):
        document = document.get(name) if isinstance(document, dict) else None
    return document


def with_value(document: Document | None, path: str, value: Any) -> Document:
    """A copy with that value set. None removes it, along with any object that this leaves empty."""
    name, _, rest = path.partition(".")
    changed = dict(document or {})
    if rest:
        value = with_value(changed.get(name), rest, value) or None
    if value is None:
        changed.pop(name, None)
    else:
        changed[name] = value
    return changed


def with_values(document: Document, values: Mapping[str, Any]) -> Document:
    """As `with_value`, for several paths."""
    for path, value in values.items():
        document = with_value(document, path, value)
    return document


def without_passwords(value: Any) -> Any:
    """Returns a copy without any property, at any depth, that has “password” in its name."""
    if isinstance(value, dict):
        return {name: without_passwords(part) for name, part in value.items() if "password" not in name.casefold()}
    return [without_passwords(item) for item in value] if isinstance(value, list) else value
