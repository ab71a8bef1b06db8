"""Types that only a page's `form_shape` uses. Each takes what its parent takes, and asks for another input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from folio_storage.records.schema import types


@dataclass(eq=False)
class SuggestedText(types.Text):
    """Any text, with some to choose from."""

    suggestions: Sequence[str] = ()


class CarriedText(types.Text):
    """A member of a list's row that a rule fills in. It goes to the browser and back unseen."""


class Rate(types.Number):
    """A number that often has three decimals, so that `1.085` is not asked about."""


class Percentage(Rate):
    """A rate that may be typed with its percent sign."""


class StartedList(types.List):
    """A list that shows a row to type in while it is empty."""


@dataclass(eq=False, kw_only=True)
class BriefList(StartedList):
    """A list that usually has one item, and is then a plain field for that item's `lead` member."""

    lead: str
    plain_label: str
    several: str  # The button that asks for rows.
    is_plain: bool = True  # False if the stored item says something that the plain field would hide.
    advice_url: str = ""  # Asked about what is typed, which is added to the address.
    scanned: str = ""  # The pattern of a barcode that belongs here, if it is scanned into the form's first field.


def reshaped(shape: types.Object, path: str, change: Callable[[Any], types.Type]) -> types.Object:
    """A copy in which the member at that dotted path has another type. A path goes through a list to its items."""
    name, _, rest = path.partition(".")
    member = shape.members[name]
    if not rest:
        member = change(member)
    elif isinstance(member, types.List) and isinstance(member.item, types.Object):
        member = replace(member, item=reshaped(member.item, rest, change))
    else:
        assert isinstance(member, types.Object)
        member = reshaped(member, rest, change)
    return replace(shape, members=shape.members | {name: member})
