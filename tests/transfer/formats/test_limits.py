"""No file takes a command or a worker past a cap on its memory, and the limits leave real files alone."""

import io
import json
import re
import resource
import subprocess
from datetime import datetime
from decimal import Decimal

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile

from folio_storage.transfer.formats.grids import workbook_grids
from folio_storage.transfer.source import Shown
from tests.support.pages import url_of
from tests.support.servers import PASSWORD, Installation, eventually
from tests.transfer.formats import oversized
from tests.transfer.formats.oversized import FILES, HARMLESS_WORKBOOKS, MIB

CAP = (512 * MIB, 512 * MIB)
# The page reads with the command's readers, so it gets a heavy file for each of them, and those that fill its preview.
UPLOADED = [
    *("a huge cell.xlsx", "too much shared text.xlsx", "a text down a column.xlsx", "an archive in an archive.xlsx"),
    *("a repeated block.ods", "a huge cell in HTML.xls", "cells in XML.xls", "the last column in every row.xls"),
    *("cells.csv", "a long heading.csv", "unknown headings.csv", "a list.csv", "packed.csv.gz"),
    *("values.json", "heavy records.jsonl"),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("limits")).serving("--workers", 1) as server:
        yield server


@pytest.fixture
def worker(server):
    """A new one for each test, under the cap, so that no file is judged by what came before it."""
    (old,) = eventually(server.workers)
    old.kill()
    (new,) = eventually(lambda: set(server.workers()) - {old})
    new.rlimit(resource.RLIMIT_DATA, CAP)
    server.ready()
    return new


def post(client, url, fields, **options):
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', client.get(url).text)[1]
    return client.post(url, data=fields | {"csrfmiddlewaretoken": token}, **options)


@pytest.fixture(scope="module")
def session(server):
    with server.client() as client:
        post(client, "/admin/login/", {"username": "admin", "password": PASSWORD})
        return client.cookies


@pytest.fixture
def import_page(server, session, worker):
    def import_page(name, content):
        answer = post(client, url_of("units") + "import/", {}, files={"file": (name, content)})
        assert answer.status_code == 200, server.log.read_text()
        return answer.text

    with server.client(cookies=session) as client:
        client.timeout = 300  # These judge memory, and the heaviest files are slow to read on a busy machine.
        yield import_page


def load_under_the_cap(server, path):
    return subprocess.run(
        server.installation.command("load", path, "--resource", "units", "--dry-run"),
        env=server.installation.environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, CAP),
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_an_oversized_file_is_refused(server, tmp_path, name):
    make, says = FILES[name]
    (tmp_path / name).write_bytes(make())
    done = load_under_the_cap(server, tmp_path / name)
    assert done.returncode == 1
    assert says in done.stderr
    assert "Nothing was stored" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", UPLOADED)
def test_an_oversized_upload_is_refused(import_page, name):
    make, says = FILES[name]
    assert says in import_page(name, make())


@pytest.mark.slow
@pytest.mark.parametrize("name", HARMLESS_WORKBOOKS)
def test_what_is_not_needed_is_not_kept(server, tmp_path, name):
    (tmp_path / "units.xlsx").write_bytes(HARMLESS_WORKBOOKS[name]())
    done = load_under_the_cap(server, tmp_path / "units.xlsx")
    assert "units: 1 created" in done.stdout, done.stderr


@pytest.mark.slow
def test_the_page_takes_no_more_rows_than_a_workbook_has(import_page):
    assert "more than 1,048,576 rows" in import_page("units.csv", b"name\n" + b"a\n" * 10**7)


@pytest.mark.slow
def test_a_worker_gives_back_what_a_file_took(import_page, worker):
    import_page("units.csv", b"name\nLaw\n")
    before, name = worker.memory_info().rss, "the last column in every row.xls"
    import_page(name, FILES[name][0]())
    assert worker.memory_info().rss - before < 50 * MIB


@pytest.mark.parametrize("name", ["a far row.xlsx", "a far column.xlsx", "entities.xlsx", "a wide row.tsv"])
def test_a_limit_stores_nothing(api, load, name):
    make, says = FILES[name]
    assert says in load(name, make(), "--resource", "units", fails=True)
    assert api.rows("units") == []


def test_a_limit_on_a_record_is_not_one_on_the_collection_before_it(api, load, monkeypatch):
    monkeypatch.setattr("folio_storage.records.schema.exact_json.MOST_VALUES", 2000)
    monkeypatch.setattr("folio_storage.transfer.formats.json_files.LONGEST_RECORD", 20_000)
    dump = {
        "other": [{"a": 1, "b": "x" * 20}] * 3000,
        "acquisitionsUnits": [{"name": "Law", "description": "d" * 5000}],
    }
    assert "units: 1 created" in load("dump.json", json.dumps(dump))


def test_an_upload_is_kept_whole_in_slices(api, admin_client, monkeypatch):
    monkeypatch.setattr("folio_storage.staff.imports.uploads.SLICE", 4)
    url, file = url_of("units") + "import/", SimpleUploadedFile("units.csv", "name\nLaw\nÉté\n\\x\n".encode())
    upload = admin_client.post(url, {"file": file}).context["upload"]
    admin_client.post(url, {"upload": upload.id, "step": "import"})
    assert {unit["name"] for unit in api.rows("units")} == {"Law", "Été", "\\x"}


def test_a_long_row_is_read_like_any_other(api, load):
    load("units.csv", f"name,description\r\nLaw, {'a' * 2 * MIB}\r\nArts,b\r\n")
    assert {unit["name"]: len(unit["description"]) for unit in api.rows("units")} == {"Law": 2 * MIB, "Arts": 1}


def test_a_field_names_only_so_many_records(load):
    assert "more than 1,000 names" in load("orders.csv", "poNumber,acqUnitIds\n1," + "Law;" * 1001, fails=True)


@pytest.mark.parametrize("options", [{}, {"constant_memory": True}, {"date_1904": True}])
def test_each_kind_of_cell_is_read(tmp_path, options):
    when = datetime.fromisoformat("2026-03-04T09:30")
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, [" a\x01_x000D_ ", 7, 0.1, True])
        sheet.write_datetime(2, 5, when, book.add_format({"num_format": "d mmm yyyy"}))
        sheet.write_rich_string(2, 6, "Tide ", book.add_format({"bold": True}), "tables")
        sheet.write_formula(2, 7, "=1/0", None, "#DIV/0!")
        sheet.write_formula(2, 8, '="a"&"b"', None, "ab")
        book.add_chartsheet().set_chart(chart := book.add_chart({"type": "bar"}))
        chart.add_series({"values": "=Sheet1!$C$3:$D$3"})
    (path := tmp_path / "cells.xlsx").write_bytes(file.getvalue())
    (grid,) = workbook_grids(path, pytest.fail)
    cells = ["", " a\x01_x000D_ ", 7, Decimal("0.1"), True, Shown(when, "4 Mar 2026"), "Tide tables", "#DIV/0!", "ab"]
    assert list(grid.rows()) == [(3, cells)]


def test_a_guide_to_pronunciation_is_not_part_of_a_text(api, load):
    texts = '<si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></si>'
    load("units.xlsx", oversized.workbook(f"<row>{oversized.SHARED}</row>", texts=texts))
    assert [unit["name"] for unit in api.rows("units")] == ["東京"]
