"""Yes and no, as people write them."""

from dataclasses import dataclass

from folio_storage.records import types

TICKS = ("x", "✓", "✔", "✔\ufe0f", "☑", "☑\ufe0f", "☒", "✅", "√")
YES = ("true", "yes", "y", "t", "1", "on", "wahr", "ja", "oui", "vrai", "sí", "verdadero", *TICKS)
NO = ("false", "no", "n", "f", "0", "off", "falsch", "nein", "non", "faux", "falso", "☐", "❌")
BOOLEANS = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)


@dataclass(eq=False)
class WhenDone(types.Timestamp):
    """A column such as Received, in which people put a date, a yes or a count."""

    words: tuple[str, ...] = ()  # Others that mean yes.
    words_against: tuple[str, ...] = ()
