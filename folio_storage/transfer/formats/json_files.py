"""JSON files of any size: a record, a list, an API collection, or several of these one after another."""

import contextlib
import itertools
import json
import re
import string
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import ijson

from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.schema import exact_json
from folio_storage.transfer.formats import limits
from folio_storage.transfer.source import Row, Unreadable, squashed

LONGEST_RECORD = 32 * 2**20
LONGEST_KEY = 1000
LONGEST_NUMBER = 4200  # More than a block, and less than the 4,300 digits that Python converts.
FAULTS = (ijson.JSONError, ValueError, ArithmeticError, SystemError)  # The last is how ijson meets a huge number.
COUNT_KEYS = ("totalRecords", "total_records")
STEPS = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}

_brackets = re.compile(r"[][{}]").findall


class _AsUtf8:
    """Feeds the parser, and stops it at a record so deep, long or full that it would fill the memory."""

    def __init__(self, text: IO[str], wrappers: int) -> None:
        """`wrappers` is how many lists and objects are around each record."""
        self.text, self.wrappers = text, wrappers
        self.weight = 0  # Of all that was read.
        self._length = self._values = 0  # Of the record that is being read.
        self._depth = self._string_length = self._digits = 0
        self._carried = ""  # An open quote, and a backslash that escapes what comes next.

    def read(self, size: int) -> bytes:
        """Ends outside a string, as the parser would go over a long one again for each block."""
        blocks = [self._checked_block()] if size else []
        while self._carried and blocks and blocks[-1]:
            blocks.append(self._checked_block())
        return "".join(blocks).encode()

    def _checked_block(self) -> str:
        block = self.text.read(4096)
        plain = (self._carried + block).replace("\\\\", "").replace('\\"', "")
        parts = plain.split('"')
        self._carried = '"' * (len(parts) % 2 == 0) + "\\" * plain.endswith("\\")
        outside = "".join(parts[::2])
        self._check_keys(parts)
        self._check_numbers(outside)
        steps = (1 if bracket in "[{" else -1 for bracket in _brackets(outside))
        depths = list(itertools.accumulate(steps, initial=self._depth))
        self._depth, values = depths[-1], limits.count_values(outside) - outside.count("\n")
        self._length += len(block)
        self._values += values
        self.weight += len(block) + limits.VALUE_WEIGHT * values
        if self._depth > exact_json.DEEPEST + 2:  # A collection wraps its records in two more.
            raise exact_json.TooMuch(exact_json.TOO_DEEP)
        if self._length > LONGEST_RECORD:
            raise exact_json.TooMuch(f"a record is longer than {LONGEST_RECORD // 2**20} MiB")
        if self._values > exact_json.MOST_VALUES:
            raise exact_json.TooMuch(f"a record holds more than {exact_json.MOST_VALUES:,} values")
        if min(depths) <= self.wrappers and (values or len(depths) > 1):  # The block reaches a gap between records.
            self._length, self._values = len(block), values
        return block

    def _check_numbers(self, outside: str) -> None:
        """The parser can crash the process on a number that Python will not convert."""
        rest = outside.lstrip(string.digits)
        self._digits += len(outside) - len(rest)
        if self._digits > LONGEST_NUMBER:
            raise exact_json.TooMuch(f"a number has more than {LONGEST_NUMBER:,} digits")
        if rest:
            self._digits = len(rest) - len(rest.rstrip(string.digits))

    def _check_keys(self, parts: list[str]) -> None:
        """The parser copies a key for every value under it. `parts` are outside and inside strings by turns."""
        if len(parts) > 8 and max(map(len, parts)) <= LONGEST_KEY:  # Then only one that spans blocks can be long.
            parts = [*parts[:4], ",", *parts[-4 if len(parts) % 2 else -3 :]]
        for position, part in enumerate(parts):
            if position % 2:
                self._string_length += len(part)
            elif following := part.lstrip():
                if following[0] == ":" and self._string_length > LONGEST_KEY:
                    raise exact_json.TooMuch(f"a key is longer than {LONGEST_KEY:,} characters")
                self._string_length = 0


@contextlib.contextmanager
def _opened(path: Path, encoding: str, wrappers: int) -> Iterator[_AsUtf8]:
    with path.open(encoding=encoding) as text:
        yield _AsUtf8(text, wrappers)


def lists_among(
    path: Path, encoding: str, mentioned: Collection[str], beside: Mapping[str, Collection[str]]
) -> list[str] | None:
    """As `lists_in`. `beside` has the keys that a record may have too, each with the fields that give it away."""
    signs = {key: set(map(squashed, fields)) for key, fields in beside.items()}
    telling = set().union(*signs.values())
    found: dict[str, None] = {}
    misfit = ""
    lists, fields, is_counted = set[str](), set[str](), False  # Of the outermost object that is being read.
    with _opened(path, encoding, 2) as file, contextlib.suppress(*FAULTS):  # Reading it reports the fault.
        for key, event in _outline(file):
            if key is None and event == "start_array":
                return [""]
            if key is None:
                if not is_counted and lists and all(fields & signs.get(list_key, set()) for list_key in lists):
                    return None
                if not found:
                    break
                lists, fields, is_counted = set(), set(), False
            elif key == "id" and not found:
                break
            elif key in mentioned and event == "start_array":
                found[key] = None
                lists.add(key)
            elif squashed(key) in telling:
                fields.add(squashed(key))
            elif key in mentioned and event != "null":
                misfit = key
            is_counted |= key in COUNT_KEYS
            if len(found) == len(mentioned) and (is_counted or not found or found.keys() - signs.keys()):
                break
    if found and misfit:
        raise Unreadable(f"its {misfit} must be a list of records; put them in square brackets")
    return list(found) or None


def _outline(file: _AsUtf8) -> Iterator[tuple[str | None, str]]:
    """Each outermost key, with how its value begins. No key stands for a bare list, or the end of a whole value."""
    depth, key = 0, ""
    for event, value in ijson.basic_parse(file, multiple_values=True):
        if depth == 1 and event == "map_key":
            key = value
        elif depth == 1:
            yield None if event == "end_map" else key, event
        elif depth == 0 and event != "start_map":
            yield None, event
        if event in STEPS:
            depth += STEPS[event]


def keys_mentioned(path: Path, encoding: str, keys: Collection[str]) -> Counter[str]:
    """A quick look, which spares most files a slow pass in search of a second collection."""
    pattern = re.compile(rf'"({"|".join(map(re.escape, keys))})"\s*:\s*[^\s{{]')
    found, tail = Counter[str](), ""
    with path.open(encoding=encoding) as text:
        while block := text.read(2**20):
            found.update(match[1] for match in pattern.finditer(tail + block) if match.end() > len(tail))
            tail = (tail + block)[-200:]
    return found


def json_rows(path: Path, encoding: str, key: str | None) -> Iterator[Row]:
    prefix = "" if key is None else f"{key}.item".lstrip(".")
    number = weighed = 0
    with _opened(path, encoding, 0 if key is None else 2 if key else 1) as file:
        try:
            for number, value in enumerate(ijson.items(file, prefix, multiple_values=True), 1):
                exact_json.check_depth(value)
                row = _row(number, value)
                row.weight, weighed = file.weight - weighed, file.weight
                yield row
        except exact_json.TooMuch as fault:
            raise limits.TooLarge(f"after record {number}, {fault}") from None
        except FAULTS as fault:
            raise Unreadable(f"malformed JSON {_where(path, encoding, number)}: {str(fault).splitlines()[0]}") from None


def json_lines_rows(path: Path, encoding: str) -> Iterator[Row]:
    with path.open(encoding=encoding) as text:
        for number, line in enumerate(iter(lambda: text.readline(LONGEST_RECORD), ""), 1):
            if len(line) == LONGEST_RECORD:
                raise Unreadable(f"line {number} is longer than {LONGEST_RECORD // 2**20} MiB")
            try:
                if line.strip(" \t\n\x1a"):
                    yield _row(number, exact_json.loads(line.lstrip("\ufeff")), line.rstrip("\n"))
            except ValueError as fault:
                problem = (
                    f"{fault.msg} at character {fault.colno}" if isinstance(fault, json.JSONDecodeError) else fault
                )
                yield Row(number, {}, line.rstrip("\n"), [rule_fault(f"is malformed JSON: {problem}")], len(line))


def _row(number: int, value: Any, line: str | None = None) -> Row:
    original, weight = (value, 0) if line is None else (line, limits.weight_of(line))
    if isinstance(value, dict):
        return Row(number, value, original, weight=weight)
    return Row(number, {}, original, [rule_fault(f"must be an object, not {shown(value)}")], weight)


def _where(path: Path, encoding: str, records_read: int) -> str:
    """The streaming parser counts no lines, so a small file is parsed again to find the place."""
    if path.stat().st_size < 2**23:
        try:
            exact_json.loads(path.read_text(encoding))
        except json.JSONDecodeError as fault:
            return f"at line {fault.lineno}, column {fault.colno}"
        except ValueError:
            pass
    return f"after record {records_read}"
