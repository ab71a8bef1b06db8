"""Joins what two people have made of the same record: an object by its members, and a list by its items."""

from difflib import SequenceMatcher
from typing import Any, NamedTuple

from folio_storage.records.schema.documents import Document


class Joined(NamedTuple):
    value: Any
    has_clash: bool = False  # Whether both changed one thing differently. The value then has ours.


def joined(original: Any, ours: Any, theirs: Any) -> Joined:
    """The original with both sets of changes. None stands for what is absent.

    >>> joined(["a"], ["a", "b"], ["A", "c"])
    Joined(value=['A', 'c', 'b'], has_clash=False)
    """
    if theirs in (original, ours):
        return Joined(ours)
    if ours == original:
        return Joined(theirs)
    values = (original, ours, theirs)
    if all(isinstance(value, dict | None) for value in values):
        return _objects_joined(*(value or {} for value in values))
    if all(isinstance(value, list | None) for value in values):
        return _lists_joined(*(value or [] for value in values))
    return Joined(ours, has_clash=True)


def _objects_joined(original: Document, ours: Document, theirs: Document) -> Joined:
    members = {name: joined(original.get(name), ours.get(name), theirs.get(name)) for name in theirs | ours}
    value = {name: member.value for name, member in members.items() if member.value is not None}
    return Joined(value, any(member.has_clash for member in members.values()))


def _lists_joined(original: list[Any], ours: list[Any], theirs: list[Any]) -> Joined:
    our_items, we_added = _compared(original, ours)
    their_items, they_added = _compared(original, theirs)
    items = [_item_joined(*states) for states in zip(original, our_items, their_items, strict=True)]
    kept = [item.value for item in items if item.value is not None]
    added = they_added + [item for item in we_added if item not in they_added]
    return Joined(kept + added, any(item.has_clash for item in items))


def _item_joined(original: Any, ours: Any, theirs: Any) -> Joined:
    """As `joined`, for a list's item. One that is both removed and changed is a clash as a whole."""
    if None in (ours, theirs) and original not in (ours, theirs) and ours != theirs:
        return Joined(ours, has_clash=True)
    return joined(original, ours, theirs)


def _compared(original: list[Any], edited: list[Any]) -> tuple[list[Any], list[Any]]:
    """What each original item has become, which is None if it was removed, and the items that were added."""
    became: list[Any] = [None] * len(original)
    added = []
    matcher = SequenceMatcher(None, list(map(_key, original)), list(map(_key, edited)), autojunk=False)
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        in_their_place = edited[new_start:new_end]
        for position, item in zip(range(start, end), in_their_place, strict=False):
            became[position] = item
        added += in_their_place[end - start :]
    return became, added


def _key(item: Any) -> str:
    return repr(sorted(item.items()) if isinstance(item, dict) else item)
