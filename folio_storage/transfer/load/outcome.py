"""What a load did, and what it tells its caller on the way."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from folio_storage.directory.resources import names
from folio_storage.records import plain_tables, registry
from folio_storage.transfer.sheets.vocabulary import words_for
from folio_storage.transfer.source import Row, Source

OUTCOMES = ("created", "updated", "unchanged", "refused")
MOST_NAMED = 50


@dataclass
class Listener:
    """Does nothing unless told to."""

    warn: Callable[[str], None] = lambda message: None
    refused: Callable[[Source, Row], None] = lambda source, row: None
    accepted: Callable[[Source, Row, str], None] = lambda source, row, outcome: None
    progress: Callable[[Source, int], None] = lambda source, rows: None
    refused_in_table: Callable[[str], None] = lambda message: None


@dataclass
class Summary:
    counts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))  # By resource and outcome.
    is_stored: bool = False
    new_names: dict[str, list[str]] = field(default_factory=dict)  # Those that a list brought, by their kind.
    amounts: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))  # What it cost, by currency.
    also: Counter[tuple[str, str]] = field(default_factory=Counter)  # What else happened, in singular and plural.

    def total(self, outcome: str) -> int:
        return sum(counts[outcome] for counts in self.counts.values())

    def lines(self) -> list[str]:
        return [
            f"{name}: {', '.join(f'{counts[outcome]} {outcome}' for outcome in OUTCOMES)}"
            for name, counts in self.counts.items()
        ]

    def in_words(self) -> str:
        """What is new or changed: “2 orders, 14 lines, 312.40 GBP, 1 new vendor”."""
        added = {(registry.referred_resource(kind) or names).name for kind in self.new_names}
        counts = {name: counts for name, counts in self.counts.items() if name not in (*added, *plain_tables.tables)}
        parts = [_counted(outcomes["created"], name) for name, outcomes in counts.items() if outcomes["created"]]
        parts += [f"{amount:,f} {currency}" for currency, amount in self.amounts.items()]
        parts += [
            f"{_counted(outcomes['updated'], name)} changed" for name, outcomes in counts.items() if outcomes["updated"]
        ]
        parts += [f"{count:,} {words[count != 1]}" for words, count in self.also.items() if count]
        parts += [f"{len(new):,} new {_plural(kind, len(new))}" for kind, new in self.new_names.items()]
        return ", ".join(parts) or "Nothing new"

    def additions(self) -> list[str]:
        return [
            f"New {_plural(kind, len(new))}: {', '.join(new[:MOST_NAMED])}{', …' if new[MOST_NAMED:] else ''}"
            for kind, new in self.new_names.items()
        ]


def _counted(count: int, name: str) -> str:
    meta, word = registry.resources[name].model._meta, words_for(name).counted_as
    return (
        f"{count:,} {_plural(word, count) if word else meta.verbose_name if count == 1 else meta.verbose_name_plural}"
    )


def _plural(word: str, count: int) -> str:
    return word if count == 1 else f"{word}es" if word.endswith("s") else f"{word}s"
