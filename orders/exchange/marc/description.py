"""What a MARC 21 record says about a book, without the punctuation of a catalogue card."""

import re

from orders.exchange.marc.records import Field

HEADINGS = ("Title", "Author", "Corporate author", "ISBN", "ISSN", "Edition", "Publisher", "Publication date", "Format")
PEOPLE, BODIES = ("100", "700"), ("110", "111", "710", "711")
TAGS = frozenset(("020", "022", "245", "250", "260", "264", "300", "338", *PEOPLE, *BODIES))

_keeps_its_stop = re.compile(
    r"(?:\.\.|(?<![\w'’])(?:[^\W\d]|ed|edn|éd|rev|enl|aufl|ausg|uppl|udg|utg|wyd|vyd|izd|jr|sr|inc|co|corp|ltd|bros"
    r"|dept|univ|pub|publ|etc))\.\Z",
    re.IGNORECASE,
).search


def description(fields: list[Field]) -> list[str]:
    """A cell for each of the headings."""

    def tagged(*tags: str) -> list[Field]:
        return [field for field in fields if field.tag in tags]

    def names(tags: tuple[str, ...], codes: str) -> str:
        # With a title, the field names another work.
        return _joined([_phrase(field, codes) for field in tagged(*tags) if field.tag < "700" or not field.values("t")])

    def imprint(code: str, roles: str) -> str:
        found = [field for role in roles for field in tagged("264") if field.second_indicator == role]
        found = sorted(found + tagged("260"), key=lambda field: field.tag == "264" and field.second_indicator != "1")
        values = next((field.values(code) for field in found if field.values(code)), [])
        return _joined([_trimmed(re.sub(r"[\[\]]", "", value)) for value in values])

    return [
        _joined([_title(field) for field in tagged("245")]),
        names(PEOPLE, "a"),
        names(BODIES, "ab"),
        _joined([_isbn(number, field.values("q")) for field in tagged("020") for number in field.values("a")]),
        _joined([_trimmed(number) for field in tagged("022") for number in field.values("a")]),
        _joined([_phrase(field, "a") for field in tagged("250")]),
        imprint("b", "1 02"),
        imprint("c", "1 024"),
        "Online" if any("online" in text for field in tagged("300", "338") for text in field.values("a")) else "",
    ]


def _joined(texts: list[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _trimmed(text: str) -> str:
    text = text.rstrip(" /:;,=")
    return text if _keeps_its_stop(text[-8:]) else text.removesuffix(".").rstrip()


def _phrase(field: Field, codes: str) -> str:
    return _trimmed(" ".join(text for code, text in field.subfields if code and code in codes))


def _title(field: Field) -> str:
    parts: list[str] = []
    for code, text in field.subfields:
        if code == "h" and parts:  # The medium is left out, but it carries the mark before the next part.
            parts[-1] += text.rpartition("]")[2] if "]" in text else ""
        elif code in ("a", "b", "n", "p") and text:
            if parts and parts[-1][-1] not in ":;=,./" and text[0] not in ":;=":
                parts[-1] += " :" if code == "b" else "" if parts[-1][-1] in "?!" else "."
            parts.append(text)
    return _trimmed(" ".join(parts))


def _isbn(text: str, qualifiers: list[str]) -> str:
    """Older records have the qualifier after the number, and newer ones in subfields."""
    found = re.match(r"\d[\d -]*[\dXx]", text)
    if not found:
        return _trimmed(text)
    words = [word.strip() for part in (text[found.end() :], *qualifiers) for word in re.split("[():;]", part)]
    qualifier = ", ".join(word for word in words if word.strip(".,"))
    return f"{found[0]} ({qualifier})" if qualifier else found[0]
