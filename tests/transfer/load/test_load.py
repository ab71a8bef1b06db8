import json
from uuid import UUID

import pytest

from folio_storage.transfer.load.row_changes import FirstRows
from tests.support.api import new_id, without
from tests.support.samples import LINE, add, title_of

METADATA = {"createdDate": "2019-05-01T08:00:00.000+00:00", "createdByUserId": new_id()}


def test_a_folder_of_sheets_refers_by_name_and_loads_parents_first(api, run, tmp_path):
    run("load_reference_data")
    kind = new_id()
    files = {
        "a pieces.csv": "Order line,Format,Barcode,Status\n20-1,Physical,0042,claim sent\n",
        "order lines.csv": "Order,Line number,Title,Acquisition method,Format,Source,Currency,Tags.TagList,"
        "contributors.1.contributor,contributors.1.contributorNameTypeId,contributors[1].contributor\n"
        f"20,20-1,Tide tables,gift,physical resource,user,EUR,sea; maps,Admiralty,{kind},\n",
        "orders/2026.csv": "PO Number,Acquisitions units\n20,LAW\n",
        "units.csv": "Name\nLaw\n",
    }
    for name, content in files.items():
        (tmp_path / "in" / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / "in" / name).write_text(content)
    run("load", "in")
    (row,) = api.rows("pieces", "purchaseOrder.poNumber==20 and titles.title=tide and barcode==0042")
    line = api.get(f"po-lines/{row['poLineId']}")
    assert line["contributors"] == [{"contributor": "Admiralty", "contributorNameTypeId": kind}]
    assert (line["tags"], row["receivingStatus"]) == ({"tagList": ["sea", "maps"]}, "Claim sent")
    assert title_of(api, line)["acqUnitIds"] == [api.rows("units")[0]["id"]]
    assert run("load", "in").count("0 created, 0 updated, 1 unchanged") == 4


def test_columns_that_a_sheet_lacks_are_left_alone(api, load):
    line = add(api, "po-lines", publisher="Quay", edition="2nd", cost={"currency": "EUR", "discount": 5})
    assert "1 updated" in load("po-lines.csv", f"id,edition,cost.currency\n{line['id']},,NOK\n")
    expected = without(line, "edition", "metadata") | {"cost": line["cost"] | {"currency": "NOK"}}
    assert without(api.get(f"po-lines/{line['id']}"), "metadata") == expected


def test_every_fault_is_reported_and_nothing_stored(api, load):
    api.create("units", name="Law")
    content = f"id,Name,Protect Read\n,Arts,maybe\n,,yes\n,Maps,no\n{new_id()},LAW,no\n,maps,no\n"
    said = load("units.csv", content, fails=True)
    assert "units.csv, row 2, column Protect Read: must be yes or no, not 'maybe'" in said
    assert "row 3, column Name: is required" in said
    assert "row 5, column Name: already exists in acquisitions units: 'LAW'" in said
    assert "units: 1 created, 0 updated, 0 unchanged, 4 refused" in said
    assert "dry run" in load("units.csv", "name\nMaps\n", "--dry-run")
    assert len(api.rows("units")) == 1


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("units.csv", "name;protectRead\nLaw;no\n=Arts;oops\n"),
        ("units.json", '[{"name": "Law"}, {"name": "=Arts", "protectRead": "oops"}]'),
    ],
)
def test_refused_rows_can_be_mended_and_loaded(api, load, run, tmp_path, name, content):
    load(name, content, "--skip-invalid")
    (refused,) = (tmp_path / "refused").iterdir()
    assert ",=Arts" not in refused.read_text("utf-8")
    refused.write_bytes(refused.read_bytes().replace(b"oops", b"true"))
    run("load", refused)
    assert {unit["name"]: unit["protectRead"] for unit in api.rows("units")} == {"Law": False, "=Arts": True}


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("metadata", [{"metadata": METADATA}, {}])
def test_a_dump_keeps_its_metadata_and_its_own_titles(api, load, together, metadata):
    line = LINE | metadata | {"id": new_id(), "purchaseOrderId": add(api, "purchase-orders")["id"]}
    title = metadata | {"id": new_id(), "title": "As catalogued", "poLineId": line["id"]}
    dumps = [{"titles": [title], "poLines": [line]}] if together else [{"poLines": [line]}, {"titles": [title]}]
    for dump in dumps:
        load("dump.json", json.dumps(dump))
    assert title_of(api, line) | title == title_of(api, line)
    assert all("1 unchanged" in load("dump.json", json.dumps(dump)) for dump in dumps)


def test_an_edited_export_is_an_edit(api, run, tmp_path):
    line = add(api, "po-lines")
    run("export", "--resource", "po-lines", "--output", "po-lines.csv")
    assert "1 unchanged" in run("load", "po-lines.csv")
    sheet = tmp_path / "po-lines.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b"Tide tables", b"Tide charts"))
    run("load", sheet)
    assert api.get(f"po-lines/{line['id']}")["metadata"]["updatedByUsername"] == "system"
    assert title_of(api, line)["title"] == "Tide charts"


def test_a_line_may_name_a_package_further_down(api, load, monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.load.source_load.CHUNK", 1)
    line = LINE | {"purchaseOrderId": add(api, "purchase-orders")["id"]}
    load(
        "po-lines.json",
        json.dumps([line | {"packagePoLineId": "1-9"}, line | {"poLineNumber": "1-9", "isPackage": True}]),
    )
    assert [title["poLineNumber"] for title in api.rows("titles")] == ["1-9"]


def test_statements_do_not_grow_with_rows(api, load, django_assert_max_num_queries):
    piece = without(add(api, "pieces"), "id", "metadata")
    with django_assert_max_num_queries(24):
        assert "300 created" in load(
            "pieces.json", json.dumps([piece | {"displaySummary": f"no. {n}", "barcode": f"B{n}"} for n in range(300)])
        )


def test_rows_that_cannot_be_recognised_are_warned_of(api, load):
    assert "1 row has no id or name" in load("eresources.csv", "user limit\n5\n")


def test_refused_rows_keep_their_meaning_without_the_others(api, load, run, tmp_path):
    one, other = add(api, "po-lines"), add(api, "po-lines")
    rows = f"id;rush;unit price;receipt date\n{one['id']};no;24,50;25/04/2026\n{other['id']};oops;1.250;03/04/2026\n"
    load("po-lines.csv", rows, "--skip-invalid")
    refused = tmp_path / "refused" / "po-lines.csv"
    refused.write_bytes(refused.read_bytes().replace(b";oops", b";no"))
    run("load", refused)
    line = api.get(f"po-lines/{other['id']}")
    assert (line["cost"]["listUnitPrice"], line["receiptDate"][:10]) == (1250, "2026-04-03")


def test_a_mistyped_line_number_moves_nothing(api, load):
    line, order = add(api, "po-lines", poLineNumber="1-1"), add(api, "purchase-orders")
    assert "give its id" in load("po-lines.csv", f"order,line number,title\n{order['poNumber']},1-1,Typo\n", fails=True)
    assert api.rows("po-lines") == [line]


def test_a_name_is_recognised_only_as_far_as_it_is_unique(api, load):
    api.create("settings", key="Café", value="1")
    assert "1 created, 1 updated" in load("settings.csv", "key,value\ncafe,2\nCAFÉ,3\n")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("order-templates.csv", "name,templateName.x\na,b\n"),
        ("order-templates.csv", "name,categoryIds.x\na,b\n"),
        ("units.json", '[{"name": ["a"], "id": {"a": 1}, "metadata": 5, "x": 123456789012345678901234567890}]'),
        ("units.json", '[{"name": "a", "metadata": "yesterday"}]'),
        ("units.jsonl", '{"name": "\\ud800"}\n{"name": NaN}\n5\n'),
        ("pieces.csv", "poLineId,format,sequenceNumber,receiptDate\n\x00,Other,²,99/99/9999\n"),
        ("po-lines.csv", "title,cost,cost.currency,locations,locations.2.quantity\na,[1],EUR,{},1\n"),
    ],
)
def test_nonsense_is_refused_without_a_crash(api, run, tmp_path, name, content):
    (tmp_path / name).write_text(content, "utf-8")
    run("load", name, "--skip-invalid", fails=name.startswith("order-templates"))
    assert all(path.stat().st_mode & 0o077 == 0 for path in tmp_path.glob("refused/*"))
    assert api.rows("units") == api.rows("pieces") == api.rows("po-lines") == []


def test_an_id_is_not_found_across_two_others(monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.load.row_changes.SHELVES", 1)
    rows, one, other = FirstRows(), UUID(int=2**128 - 1), UUID(int=5)
    across = UUID(bytes=one.bytes[8:] + (2).to_bytes(8))
    assert [rows.note(record_id, None, row) for row, record_id in enumerate([one, other, across, across], 2)] == [
        2,
        3,
        4,
        4,
    ]
