"""Finds a text file's encoding."""

import codecs
import re
from pathlib import Path

import charset_normalizer

from folio_storage.transfer.files.source import Options, Unreadable

BLOCK = 2**20
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
# What Windows-1252 makes of other code pages: symbols or sudden capitals inside words, and words that are all accents.
_unlike_western = re.compile(
    r"[^\W\d][£¥§©ª¬¯³¹º¼½¾¿×÷‡‰ˆ˜ƒ¦¤¨¸][^\W\d]|[a-zà-ÿ][À-ÞŠŒŽŸ]|[À-ÿ]{4}|[£¥¯][^\W\d]"
).search
_utf_8_letter = re.compile(rb"[\xc3-\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def encoding_of(path: Path, options: Options) -> str:
    """One in which the whole file can be read."""
    with path.open("rb") as file:
        start = file.read(4096)
    marked = next((name for mark, name in MARKS.items() if start.startswith(mark)), "")
    encoding = marked or options.encoding or _unmarked_utf_16(start)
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
    return next((name for mark, name in MARKS.items() if start.startswith(mark)), "") or _unmarked_utf_16(start)


def opening_of(path: Path) -> str:
    """Enough to tell a text's format by, before its encoding is known."""
    with path.open("rb") as file:
        return file.read(2**16).decode(unicode_form(path) or "utf-8", "replace").lstrip()


def _unmarked_utf_16(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    return "" if max(even, odd) <= len(start) // 8 else "utf-16-le" if odd > even else "utf-16-be"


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
    western = sample.decode("cp1252", "replace")
    encoding = "cp1252"
    if "\ufffd" in western or _unlike_western(western):
        best = charset_normalizer.from_bytes(sample, cp_isolation=CODE_PAGES).best()
        if best is None:
            raise Unreadable(f"line {bad_line} is not UTF-8, and the encoding is unclear; name it with --encoding")
        encoding = best.encoding
    example = sample[:200].decode(encoding, "ignore").strip()[:60]
    options.warn(f"{path.name} is not UTF-8 and was read as {encoding}. If {example!r} looks wrong, use --encoding.")
    return encoding
