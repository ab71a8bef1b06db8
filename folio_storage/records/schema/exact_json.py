"""JSON in which 0.1 stays 0.1: fractions are decimals both ways."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

import orjson

DEEPEST = 64
TOO_DEEP = f"JSON is nested more than {DEEPEST} deep"
MOST_VALUES = 1_000_000  # Each takes far more memory than its few characters.


class TooMuch(ValueError):
    """JSON that goes past a limit."""


class Decoder(json.JSONDecoder):
    def __init__(self, **options: Any) -> None:
        super().__init__(parse_float=Decimal, parse_constant=Decimal)


_decoder = Decoder()


def loads(text: str) -> Any:
    """Parses JSON, or raises ValueError. NaN and Infinity pass as decimals, for validation to refuse by name."""
    if _count_values(text) > MOST_VALUES and _count_values(_without_strings(text)) > MOST_VALUES:
        raise TooMuch(f"JSON holds more than {MOST_VALUES:,} values")
    try:
        value = _decoder.decode(text)
    except RecursionError:
        raise TooMuch(TOO_DEEP) from None
    except InvalidOperation:
        raise ValueError("a number is too large") from None
    if text.count("[") + text.count("{") > DEEPEST:
        check_depth(value)
    return value


def _count_values(text: str) -> int:
    return text.count(",") + text.count("[") + text.count("{")


def _without_strings(text: str) -> str:
    """Whatever is outside quotes. Escapes go first, so that every quote left opens or closes a string."""
    return "".join(text.replace("\\\\", "").replace('\\"', "").split('"', 4 * MOST_VALUES + 2)[::2])


def check_depth(value: Any) -> None:
    level = [value]
    for _ in range(DEEPEST + 1):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return
        level = []
        for container in containers:
            level += container.values() if isinstance(container, dict) else container
    raise TooMuch(TOO_DEEP)


def dumps(value: Any) -> str:
    return orjson.dumps(value, default=_decimal).decode()


def _decimal(value: Any) -> orjson.Fragment:
    if isinstance(value, Decimal):
        return orjson.Fragment(format(value, "f" if abs(value.adjusted()) < 30 else "e"))
    raise TypeError(f"{type(value).__name__} has no JSON form")
