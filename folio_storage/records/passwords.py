"""FOLIO keeps a vendor's passwords as plain text among its other properties. Here they are never stored."""

from typing import Any


def without_passwords(value: Any) -> Any:
    """Without any property, at any depth, that has the word in its name."""
    if isinstance(value, dict):
        return {name: without_passwords(part) for name, part in value.items() if "password" not in name.casefold()}
    return [without_passwords(item) for item in value] if isinstance(value, list) else value
