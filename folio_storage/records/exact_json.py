"""JSON in which 0.1 stays 0.1: fractions are decimals both ways."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

import orjson

DEEPEST = 64


class TooDeep(ValueError):
    def __init__(self) -> None:
        super().__init__(f"JSON is nested more than {DEEPEST} deep")


class Decoder(json.JSONDecoder):
    def __init__(self, **options: Any) -> None:
        super().__init__(parse_float=Decimal, parse_constant=Decimal)


_decoder = Decoder()


def loads(text: str) -> Any:
    """Raises ValueError. NaN and Infinity pass as decimals, for validation to refuse by name."""
    try:
        value = _decoder.decode(text)
    except RecursionError:
        raise TooDeep from None
    except InvalidOperation:
        raise ValueError("a number is too large") from None
    if text.count("[") + text.count("{") > DEEPEST:
        check_depth(value)
    return value


def check_depth(value: Any) -> None:
    level = [value]
    for _ in range(DEEPEST + 1):
        containers = [
            item.values() if isinstance(item, dict) else item for item in level if isinstance(item, dict | list)
        ]
        if not containers:
            return
        level = [item for container in containers for item in container]
    raise TooDeep


def dumps(value: Any) -> str:
    return orjson.dumps(value, default=_decimal).decode()


def _decimal(value: Any) -> orjson.Fragment:
    if isinstance(value, Decimal):
        return orjson.Fragment(format(value, "f"))
    raise TypeError(f"{type(value).__name__} has no JSON form")
