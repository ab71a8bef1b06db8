"""A damaged file is loaded or refused, and never crashes the loader."""

import contextlib
import csv
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.transfer.export.writers import columns_of
from folio_storage.transfer.load import loader
from folio_storage.transfer.load.outcome import Listener
from folio_storage.transfer.load.refused_rows import RefusedRows
from folio_storage.transfer.sheets.finding import sources_in
from folio_storage.transfer.source import Options, Unreadable
from tests.support.samples import add

PIECES = [
    b"",
    b'"',
    b",",
    b";",
    b"\n",
    b"\x00",
    b"\xff",
    b"\xef\xbb\xbf",
    b"[",
    b"{",
    b"}",
    b"\\",
    b"'",
    b"-",
    b".",
    b"9" * 25,
]
PIECES += [
    b"1e999",
    b"null",
    b"\\ud800",
    b"\\u0000",
    b"31/12/",
    b".2.",
    b"[]",
    b"{}",
    b"<",
    b"true",
    b'"id":1,',
    b"\xc2\xb2",
]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)


def damaged(content, edits):
    for place, length, replacement in edits:
        start = int(len(content) * place)
        content = content[:start] + replacement + content[start + length :]
    return content


def damaged_workbook(content, edits, part):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), edits) if part in name else source.read(name))
    return file.getvalue() if part else damaged(content, edits)


@pytest.mark.parametrize("suffix", ["csv", "json", "jsonl", "xlsx"])
def test_damaged_files(api, run, tmp_path, suffix):
    nested = {"cost": {"currency": "EUR", "discount": 1}, "tags": {"tagList": ["a"]}, "locations": [{"quantity": 1}]}
    add(api, "po-lines", poLineNumber="1-1", receiptDate="2026-03-04", customFields={"a": [1]}, **nested)
    path = tmp_path / f"po-lines.{suffix}"
    run("export", "--resource", "po-lines", "--output", path)
    whole = path.read_bytes()

    @given(EDITS, st.sampled_from(["sheet1", "sheet1", "styles", "workbook", ""]))
    def survives(edits, part):
        path.write_bytes(damaged_workbook(whole, edits, part) if suffix == "xlsx" else damaged(whole, edits))
        with contextlib.suppress(Unreadable), RefusedRows(tmp_path / "refused") as kept:
            summary = loader.load(sources_in(path, Options()), SYSTEM, Listener(refused=kept.add), dry_run=True)
            assert not summary.is_stored
        for file in kept.paths:
            file.unlink()

    survives()


@pytest.mark.parametrize(
    ("content", "says"),
    [(lambda: "[" * 10**6, "64 deep"), (lambda: '{"name": "' + "x" * 2**25 + '"}', "longer than 32 MiB")],
)
def test_json_past_a_limit(load, content, says):
    assert says in load("units.json", content(), fails=True)


CELLS = [
    "",
    "'",
    "=",
    "-",
    "[",
    "[]",
    "{}",
    '["a"]',
    "[{}]",
    "[1]",
    '{"a":1}',
    "null",
    "yes",
    "1",
    "1,234",
    "1e9",
    "²",
    "9" * 30,
]
CELLS += [
    "3/4/26",
    "0001-01-01",
    "9999-12-31 23:59",
    "31 Feb 2026",
    "10:30 XYZ",
    "2026-03-04T10:00+25:00",
    "\x00",
    "a;b",
    "1-1",
]
HEADINGS = [
    "cost",
    "locations",
    "locations.1",
    "locations.2.quantity",
    "tags.tagList.2",
    "customFields.a",
    "customFields.a.b",
    "metadata",
]


@pytest.mark.parametrize("name", ["po-lines", "pieces", "order-templates"])
def test_any_cells_under_any_headings(api, tmp_path, name):
    stored, resource, path = add(api, name), registry.resources[name], tmp_path / f"{name}.csv"
    headings = st.sampled_from(columns_of(resource)[1:] + (HEADINGS * 3 if name == "po-lines" else []))
    cells = st.sampled_from(CELLS) | st.text(st.characters(codec="utf-8"), max_size=8)

    @given(st.dictionaries(headings, cells, min_size=1, max_size=4), st.sampled_from([stored["id"], ""]))
    def survives(row, record_id):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["id", *row], [record_id, *row.values()]])
        with contextlib.suppress(Unreadable):
            summary = loader.load(sources_in(path, Options()), SYSTEM, Listener(), dry_run=True)
            assert sum(summary.counts[name].values()) <= 1

    survives()
