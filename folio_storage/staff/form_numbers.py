"""Numbers that only a page's `form_shape` uses, as people write them differently from an amount."""

from folio_storage.records import types


class Rate(types.Number):
    """Often has three decimals, so `1.085` is not asked about."""


class Percentage(Rate):
    """May be typed with its sign."""
