import csv
from decimal import Decimal

import openpyxl
import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from folio_storage.records import plain_tables, registry
from folio_storage.transfer.demo import load_demo
from folio_storage.transfer.export.writers import WRITERS
from orders.models import PoLine, Title
from tests.api.test_properties import values
from tests.support.api import new_id
from tests.support.samples import add
from tests.support.tenants import forget

AWKWARD = [
    "=1+1",
    "+47 22",
    "-",
    "@home",
    "",
    " padded ",
    "'",
    "'=x",
    "'Tis",
    "'007",
    "007",
    "a\r\nb\tc\x01",
    "_x000D_",
]
AWKWARD += ['="1"', "1.5E+10", "<r>x</r>", "[]", "a; b", "#N/A", "TRUE", "図書 📚"]


def everything(api):
    return {name: api.rows(name) for name in registry.served()}


def empty_the_tenant():
    forget(*(one.model for one in reversed([*registry.resources.values(), *plain_tables.tables.values()])))


@pytest.mark.parametrize(
    "file_format", [one if one == "csv" else pytest.param(one, marks=pytest.mark.slow) for one in WRITERS]
)
def test_export_then_load_gives_identical_records(api, run, file_format):
    run("load_reference_data")
    load_demo()
    for text in AWKWARD:
        add(
            api,
            "purchase-orders",
            poNumberPrefix=text,
            notes=[text],
            closeReason={},
            tags={},
            customFields={text: None},
        )
        api.create("pieces", format="Other", poLineId=new_id(), caption=text)
    for name in registry.served():
        api.update(name, add(api, name))
    money = {"currency": "X", "exchangeRate": Decimal("1.234"), "discount": Decimal("-12345678901234567.89")}
    add(api, "po-lines", cost=money, physical={}, eresource={"license": {}})
    before = everything(api)
    run("export", "--format", file_format, "--output", "all")
    assert "0 created, 0 updated" in run("load", "all")
    assert everything(api) == before
    empty_the_tenant()
    run("load_reference_data")
    assert "Warning" not in run("load", "all")
    assert everything(api) == before


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@given(data=st.data())
@settings(max_examples=settings().max_examples // 2)
def test_any_line_survives_a_spreadsheet(api, run, file_format, data):
    with transaction.atomic():
        document = data.draw(values(registry.resources["po-lines"].layout.shape)) | {"packagePoLineId": None}
        line = api.create("po-lines", document, purchaseOrderId=add(api, "purchase-orders")["id"])
        run("export", "--resource", "po-lines", "--output", f"po-lines.{file_format}")
        assert "1 unchanged" in run("load", f"po-lines.{file_format}")
        forget(Title, PoLine)
        run("load", f"po-lines.{file_format}")
        assert api.rows("po-lines") == [line]
        transaction.set_rollback(True)


def test_formulas_stay_text(api, run, tmp_path):
    for name in AWKWARD[:4]:
        api.create("prefixes", name=name)
    for name in "out.csv", "out.xlsx":
        run("export", "--resource", "prefixes", "--query", "name<>@home sortBy name", "--output", name)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'+47 22", "'-", "'=1+1"]
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [("+47 22", "s"), ("-", "s"), ("=1+1", "s")]


def test_a_failed_export_leaves_the_old_file(api, run, tmp_path):
    run("export", "--resource", "units", "--output", "units.xlsx")
    earlier = (tmp_path / "units.xlsx").read_bytes()
    api.create("units", name="x" * 40_000)
    assert "Use CSV" in run("export", "--resource", "units", "--output", "units.xlsx", fails=True)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("units.xlsx", earlier)]


@pytest.mark.parametrize("name", ["units.ods", "units.XLS", "units.xml", "units.csv.gz"])
def test_a_format_that_is_not_written_is_refused(api, run, tmp_path, name):
    assert ".xlsx, or give --format" in run("export", "--resource", "units", "--output", name, fails=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "options", "start"),
    [
        ("units.tsv", [], "id\tname"),
        ("units.tab", [], "id\tname"),
        ("units", [], "{"),
        ("units.2026", [], "{"),
        ("units.xls", ["--format", "csv"], "id,name"),
    ],
)
def test_the_name_gives_the_format(api, run, tmp_path, name, options, start):
    api.create("units", name="Law")
    run("export", "--resource", "units", "--output", name, *options)
    assert (tmp_path / name).read_text("utf-8-sig").startswith(start)


def test_a_folder_may_have_any_name(api, run, tmp_path):
    run("export", "--output", "all.xml")
    assert (tmp_path / "all.xml" / "units.jsonl").exists()
