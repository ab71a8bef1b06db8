"""How unlike a language's words a word is, by the runs of letters in Babel's own words for that language."""

import functools
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from babel import localedata

TOPICS = (
    *("languages", "territories", "scripts", "currency_names", "meta_zones"),
    *("months", "days", "day_periods", "eras", "date_fields", "unit_patterns"),
)
# What Babel's names and nouns lack: the little words of sentences, and their endings.
EVERYDAY = {
    "en": "café naïve résumé fiancée déjà rôle",
    "fr": "à où là ça déjà voilà été être même très après près dès père mère frère siècle œuvre cœur sœur août noël",
    "it": "è é più già può ciò però così là lì sì né perché città libertà società verità età sarà andò caffè virtù",
    "de": "für über größe groß weiß straße möchte können müssen während bücher",
    "es": "él sí más qué está también años niño señor después corazón",
    "pt": "é à às não são só já há até você três então ações coração",
    "nl": "één vóór ideeën poëzie",
    "ca": "és què però això són història",
    "sv": "å ö på är för från så när över där",
    "da": "å ø på så før være når også søn døde bøger",
    "no": "å på så før være når også sønn øy bøker",
    "is": "á í að það við",
    "pl": "się że już być są też może więc który książka",
    "cs": "že už až než při před může být ještě když což",
    "sk": "že už až byť keď môže podľa veľa ľudia",
    "hu": "ő és így két első előtt idő nő erő mű fő könyv",
    "hr": "će što još već između riječ noć kuća",
    "lt": "į iš už aš",
}
EVERYDAY_SURPRISE = 6
MARKS = "\u05b0-\u05c2\u064b-\u0652\u0e31-\u0e3a\u0e47-\u0e4e"  # Vowels that are written above or below a letter.
ALPHABET = 500  # How many letters share the chance of one that the language does not show.
DOUBT = 3  # How far a shorter run counts beside a longer one. The words are few, and mostly names.


class Language:
    def __init__(self, code: str) -> None:
        data = localedata.load(code)
        texts = " ".join(_texts([data[topic] for topic in TOPICS]))
        words = set(re.findall(rf"(?:[^\W\d_]|[{MARKS}]){{2,}}", texts.lower()))
        self.everyday = set(EVERYDAY.get(code, "").split())
        text = "".join(f"  {word}" for word in words | self.everyday) + " "
        triples = Counter(text[start : start + 3] for start in range(len(text) - 2))
        self.runs: Counter[str] = Counter()
        for triple, count in triples.items():
            if not triple.endswith("  "):
                for run in triple, triple[1:], triple[2:]:
                    self.runs[run] += count
        self.followed: Counter[str] = Counter()
        self.kinds = Counter(run[:-1] for run in self.runs)
        for run, count in self.runs.items():
            self.followed[run[:-1]] += count

    def surprise(self, word: str) -> float:
        """The negative logarithm of its chance, with Witten-Bell smoothing."""
        text, total = f"  {word} ", 0.0
        for end in range(3, len(text) + 1):
            chance = 1 / ALPHABET
            for run in text[end - 1 : end], text[end - 2 : end], text[end - 3 : end]:
                if doubt := DOUBT * self.kinds.get(run[:-1], 0):
                    chance = (self.runs.get(run, 0) + doubt * chance) / (self.followed[run[:-1]] + doubt)
            total -= math.log(chance)
        return min(total, EVERYDAY_SURPRISE) if word in self.everyday else total


language = functools.cache(Language)


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list | tuple):
        for inner in data.values() if isinstance(data, dict) else data:
            yield from _texts(inner)
