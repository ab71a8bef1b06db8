"""Puts what is wrong with rows into lines, and says once what many rows have in common."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from folio_storage.records.errors import Fault, Kind
from folio_storage.transfer.sheets.headings import field_for, field_label
from folio_storage.transfer.source import Source

MOST_REPEATS, MOST_RUNS, LONGEST_TEXT = 3, 12, 500


def described(source: Source, fault: Fault) -> str:
    """With the column under the name that the file gives it."""
    return shortened(_described(source, fault))


def shortened(text: str) -> str:
    """A rule may quote a name of any length."""
    half = LONGEST_TEXT // 2
    return text if len(text) <= LONGEST_TEXT else f"{text[:half]}…{text[-half:]}"


def _described(source: Source, fault: Fault) -> str:
    if not fault.path:
        return fault.plainly
    if not source.headings:
        return f"field {fault.path}: {fault.plainly}"
    heading = source.heading_of(fault.path)
    if heading != fault.path or heading in source.headings:
        return f"column {heading}: {fault.plainly}"
    if lacks_its_column(source, fault):
        label = _label(source, fault)
        return f'there is no column for “{label}”, which is required; add one, or use --set "{label}=…"'
    return f"{_label(source, fault)}: {fault.plainly}"


def lacks_its_column(source: Source, fault: Fault) -> bool:
    is_unheaded = source.heading_of(fault.path) == fault.path and fault.path not in source.headings
    return bool(source.headings) and fault.kind is Kind.MISSING and is_unheaded


def grouped(source: Source, faults: Iterable[tuple[int, Fault]]) -> Iterator[tuple[list[int], str]]:
    """Each text with its rows. A few rows keep a line each."""
    rows: dict[tuple[str, bool], dict[int, None]] = defaultdict(dict)
    for number, fault in faults:
        rows[described(source, fault), lacks_its_column(source, fault)][number] = None
    lines = []
    for (text, is_of_the_sheet), numbers in rows.items():
        is_joined = is_of_the_sheet or len(numbers) > MOST_REPEATS
        lines += [(sorted(numbers), text)] if is_joined else [([number], text) for number in numbers]
    yield from sorted(lines, key=lambda line: line[0][0])


def in_lines(source: Source, faults: Iterable[tuple[int, Fault]]) -> Iterator[str]:
    for numbers, text in grouped(source, faults):
        yield f"{source.name}, {'row' if len(numbers) == 1 else 'rows'} {runs_of(numbers)}, {text}"


def runs_of(numbers: Sequence[int]) -> str:
    """Neighbours are joined by a dash."""
    if len(numbers) == 1:
        return str(numbers[0])
    groups = itertools.groupby(enumerate(numbers), lambda placed: placed[1] - placed[0])
    runs = [[number for _, number in run] for _, run in groups]
    named = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:MOST_RUNS])
    return f"{named} and {sum(map(len, runs[MOST_RUNS:]))} more" if runs[MOST_RUNS:] else named


def _label(source: Source, fault: Fault) -> str:
    """An object that is missing goes by what it needs: a cost by its currency."""
    found = field_for(source.resource, fault.path[:200])
    if found and fault.kind is Kind.MISSING and (needed := getattr(found[1], "required", ())):
        found = field_for(source.resource, f"{fault.path}.{needed[0]}") or found
    return field_label(*found) if found else fault.path
