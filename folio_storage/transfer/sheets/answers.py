"""Yes and no, as people write them."""

from dataclasses import dataclass

from folio_storage.records.schema import types

CHECK_MARKS = ("✓", "✔", "✔\ufe0f", "☑", "☑\ufe0f", "✅", "√")
CROSSES = ("x", "✗", "✘", "×", "☒")
TICKS = (*CHECK_MARKS, "x", "☒")
YES = ("true", "yes", "y", "t", "1", "on", "wahr", "ja", "oui", "vrai", "sí", "verdadero", *TICKS)
NO = ("false", "no", "n", "f", "0", "off", "falsch", "nein", "non", "faux", "falso", "☐", "❌")
BOOLEANS = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)


@dataclass(eq=False)
class WhenDone(types.Timestamp):
    """A column such as Received, in which people put a date, a yes or a count."""

    words: tuple[str, ...] = ()  # Others that mean yes.
    words_against: tuple[str, ...] = ()
    other_words: tuple[str, ...] = ()  # Those that say something else, and are passed on.
    takes_remarks: bool = False  # Whether any other words mean that it is not done.
