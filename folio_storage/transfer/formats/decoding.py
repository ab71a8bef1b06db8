"""Finds a text file's encoding."""

import codecs
import itertools
import re
from pathlib import Path

from folio_storage.transfer.formats.code_pages import Reading, readings
from folio_storage.transfer.source import Options, Unreadable

BLOCK = 2**20
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# How much less surprising than any other a reading must be. Windows-1252 is what most such files are in.
CLEAR_LEAD, WESTERN_LEAD = 5, 1.5
_utf_8_letter = re.compile(rb"[\xc3-\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def encoding_of(path: Path, options: Options) -> str:
    """One in which the whole file can be read."""
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = marked_encoding(start) or options.encoding or _unmarked_utf_16(start)
    line = _first_bad_line(path, encoding or "utf-8")
    if line and not encoding:
        encoding = _code_page(path, line, options)
        line = _first_bad_line(path, encoding)
    if line:
        raise Unreadable(f"line {line} is not {encoding}; save the file as UTF-8, or name its encoding with --encoding")
    return encoding or "utf-8"


def unicode_form(path: Path) -> str:
    """The encoding that the file's first bytes show, if they show one."""
    with path.open("rb") as file:
        start = file.read(4096)
    return marked_encoding(start) or _unmarked_utf_16(start)


def opening_of(path: Path) -> str:
    """Enough to tell a text's format by, before its encoding is known."""
    with path.open("rb") as file:
        return file.read(2**16).decode(unicode_form(path) or "utf-8", "replace").lstrip()


def marked_encoding(start: bytes) -> str:
    """The one that a byte order mark names, if there is a mark."""
    return next((name for mark, name in MARKS.items() if start.startswith(mark)), "")


def _unmarked_utf_16(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    encoding = "utf-16-le" if odd > even else "utf-16-be"
    # In other scripts than Latin, only the delimiters and line ends have a zero byte.
    has_lines = abs(odd - even) > 4 and start.decode(encoding, "replace").count("\n") > start.count(b"\n") * 0.6
    return encoding if has_lines or abs(odd - even) > len(start) // 8 else ""


def _first_bad_line(path: Path, encoding: str) -> int:
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise Unreadable(f"{encoding!r} is not a known encoding") from None
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    with path.open("rb") as file:
        try:
            while block := file.read(BLOCK):
                line += decoder.decode(block).count("\n")
            decoder.decode(b"", final=True)
        except UnicodeError as fault:
            return line + block[: getattr(fault, "start", 0)].count(b"\n")
    return 0


def _code_page(path: Path, bad_line: int, options: Options) -> str:
    """A code page cannot be told for certain, so the choice is always reported, with a word to judge it by."""
    sample = b""
    with path.open("rb") as file:
        while len(sample) < 50_000 and (block := file.read(BLOCK)):
            sample += b"".join(word + b" " for word in re.split(rb'[,;\t\r\n"]', block) if not word.isascii())
    if len(b"".join(_utf_8_letter.findall(sample))) > sum(byte > 127 for byte in sample) / 2:
        raise Unreadable(f"it is mostly UTF-8, but line {bad_line} is not; mend that line, or use --encoding")
    best, *others = readings(sample)
    lead = WESTERN_LEAD if best.encoding == "cp1252" else CLEAR_LEAD
    if rivals := [other for other in others if other.surprise < best.surprise + lead]:
        choices = _choices([best, *rivals[:3]])
        raise Unreadable(f"it is not UTF-8, and its encoding is unclear; name it with --encoding: {choices}")
    example = sample[:200].decode(best.encoding, "ignore").strip()[:60]
    options.warn(
        f"{path.name} is not UTF-8 and was read as {best.encoding}. If {example!r} looks wrong, use --encoding."
    )
    return best.encoding


def _choices(likely: list[Reading]) -> str:
    """Each with its reading of the words that tell them apart."""
    places: set[int] = set()
    for reading, other in itertools.combinations(likely, 2):
        differing = [place for place, word in enumerate(reading.words) if word != other.words[place]]
        if places.isdisjoint(differing):
            places.update(differing[:1])
    return ", ".join(
        f"{reading.encoding} reads {' '.join(reading.words[place][:30] for place in sorted(places))!r}"
        for reading in likely
    )
