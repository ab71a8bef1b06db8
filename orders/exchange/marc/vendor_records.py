"""A vendor's MARC records as a sheet, with a row for each thing ordered."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.grids import Grid
from folio_storage.transfer.source import CellError, Options, Unreadable
from orders.exchange.marc.description import HEADINGS, TAGS, description
from orders.exchange.marc.records import Field, is_iso_2709, is_marcxml, records_in

NUMBER = "MARC record"
USUAL_ORDER = {("960", "s"): "price", ("960", "o"): "quantity", ("960", "u"): "fund", ("960", "t"): "location"}

LIST_PRICE = ("020", "c")  # It may say anything, so it is read only if someone asks.

Subfield = tuple[str, str]  # A tag and a code.

_subfield = re.compile(r"(?!00)(\d{3}) *\$ *([a-z\d])|(00\d)").fullmatch
_is_quantity = re.compile("quantity|qty|copies", re.IGNORECASE).search
_is_of_the_order = re.compile("quantity|qty|copies|price|cost|fund|budget|location|branch", re.IGNORECASE).search


def is_marc(path: Path) -> bool:
    return is_iso_2709(path) or is_marcxml(path)


def marc_grid(path: Path, options: Options) -> Grid:
    named = {
        (found[1] or found[3], found[2] or ""): meaning
        for heading, meaning in options.columns.items()
        if (found := _subfield(heading.strip().lower()))
    }
    tags = TAGS | {tag for tag, _ in named}

    def is_wanted(tag: str) -> bool:
        return tag in tags or _is_local(tag)

    columns = _columns(path, options, records_in(path, options, is_wanted), named)
    order = {
        column: meaning
        for column, meaning in (USUAL_ORDER | named).items()
        if _is_local(column[0]) and _is_of_the_order(meaning)
    }
    quiet = replace(options, warn=lambda message: None)  # Finding the columns has given the warnings.

    def rows() -> Iterator[limits.NumberedRow]:
        yield 0, [NUMBER, *HEADINGS, *map(_heading, columns)]
        left = limits.allowed_for(path.stat().st_size)
        for number, record in enumerate(records_in(path, quiet, is_wanted), 1):
            for cells in _rows(record, columns, order):
                if (left := left - limits.ROW_WEIGHT - len(cells) - sum(map(len, cells))) < 0:
                    raise limits.TooLarge(f"by record {number}, it gives too many rows for its size; split the file")
                yield number, [str(number), *cells]

    return Grid("MARC", rows)


def _is_local(tag: str) -> bool:
    return len(tag) == 3 and tag.startswith("9")


def _heading(column: Subfield) -> str:
    return "$".join(filter(None, column))


def _columns(
    path: Path, options: Options, records: Iterator[list[Field] | CellError], named: dict[Subfield, str]
) -> list[Subfield]:
    found: set[Subfield] = set()
    is_empty = True
    for record in records:
        is_empty = False
        if not isinstance(record, CellError):
            own = {(field.tag, code) for field in record for code, _ in field.subfields}
            found |= {column for column in own if column in named or _is_local(column[0]) or column == LIST_PRICE}
        if 1 + len(HEADINGS) + len(found) > limits.MOST_COLUMNS:
            raise limits.TooLarge(f"its 9xx subfields come to more than {limits.MOST_COLUMNS:,} columns")
    if is_empty:
        raise Unreadable("it holds no MARC records")
    for column, meaning in named.items():
        if meaning and column not in found:
            options.warn(f"{path.name}: no record has {_heading(column)}.")
    return sorted(found | set(named), key=lambda column: (not _is_local(column[0]), column))


def _rows(record: list[Field] | CellError, columns: list[Subfield], order: dict[Subfield, str]) -> Iterator[list[str]]:
    if isinstance(record, CellError):
        yield [record, *[""] * (len(HEADINGS) - 1 + len(columns))]
        return
    described = description(record)
    described[0] = described[0] or CellError("the record has no title in 245; ask for MARC 21 records with titles")
    tagged = defaultdict(list)
    for field in record:
        tagged[field.tag].append(field)
    ordering = {tag for tag, code in order if any(field.values(code) for field in tagged[tag])}
    count = max((len(tagged[tag]) for tag in ordering), default=1)
    repeated = {tag for tag in ordering if len(tagged[tag]) == count}
    paired = {tag for tag in tagged if _is_local(tag) and len(tagged[tag]) == count}  # Such as each 960's own 961.
    # One price or fund can serve every repeat, but one quantity would be ordered several times over.
    for (tag, code), meaning in order.items():
        if tag in ordering - repeated and (
            len(tagged[tag]) > 1 or (_is_quantity(meaning) and _cell(tagged[tag], code))
        ):
            problem = f"the record has {count} of {min(repeated)} but {len(tagged[tag])} of {tag}"
            described[0] = CellError(f"{problem}, which cannot be paired; enter this order by hand")
            count, paired = 1, set()
            break
    shared = {(tag, code): _cell(tagged[tag], code) for tag, code in columns if tag not in paired}
    for index in range(count):
        yield described + [
            _cell([tagged[tag][index]], code) if tag in paired else shared[tag, code] for tag, code in columns
        ]


def _cell(fields: list[Field], code: str) -> str:
    return "; ".join(value for field in fields for value in field.values(code))
