"""Values that are worked out once in a request or a piece of work."""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple, cast

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


class Memo:
    """Keeps each value under the function or class that makes it, and its arguments."""

    def __init__(self) -> None:
        self._values: dict[tuple[object, ...], object] = {}

    def of(self, make: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Returns `make(*arguments)`, which is called only the first time. So `make` must not be a new lambda."""
        key = (make, *arguments)
        if key not in self._values:
            self._values[key] = make(*arguments)
        return cast(T, self._values[key])
