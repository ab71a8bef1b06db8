"""A loaded row goes the way of a form, but is warned of where a form is refused."""

import json

import pytest

from tests.support.api import new_id
from tests.support.library import CLAIMED, day
from tests.support.samples import LINE, PURCHASE, add, title_of

VENDOR, FUND = new_id(), new_id()
HEADINGS = "order,title,acquisition method,format,source,currency,unit price,cost.quantityPhysical"
USUAL = f"{PURCHASE},Physical resource,User,usd,10"


def test_an_order_loaded_as_open_is_opened_and_loading_again_changes_nothing(library, load):
    order = {"id": new_id(), "poNumber": "3001", "vendor": VENDOR, "workflowStatus": "Open"}
    line = LINE | CLAIMED | {"id": new_id(), "purchaseOrderId": "3001", "fundDistribution": [{"fundId": FUND}]}
    line |= {
        "cost": {"currency": "eur", "listUnitPrice": 4, "quantityPhysical": 2},
        "locations": [{"locationId": new_id()}],
    }
    dump = json.dumps({"purchaseOrders": [order], "poLines": [line]})
    assert "Warning" not in load("dump.json", dump)
    line = library.now(line)
    assert (line["poLineNumber"], library.total(line)) == ("3001-1", "8.00 EUR")
    assert library.statuses(line) == ("Awaiting Receipt", "Awaiting Payment")
    assert library.pieces(line, "receiptDate") == [f"{day(30)}T00:00:00.000+00:00"] * 2
    assert load("dump.json", dump).count("0 created, 0 updated, 1 unchanged") == 2


def test_a_loaded_status_takes_the_steps_that_its_button_would(library, load):
    line = library.line(paymentStatus="Partially Paid")
    number = library.order_of(line)["poNumber"]
    for status, reason, statuses, pieces in [
        ("Open", "", ("Awaiting Receipt", "Partially Paid"), 2),
        ("Closed", "Cancelled", ("Cancelled", "Cancelled"), 2),
        ("Open", "", ("Awaiting Receipt", "Partially Paid"), 2),
        ("Pending", "", ("Pending", "Partially Paid"), 0),
    ]:
        load("orders.csv", f"po number,status,reason for closing\n{number},{status},{reason}\n")
        assert (library.statuses(line), len(library.pieces(line))) == (statuses, pieces)


def test_a_file_that_breaks_rules_loads_with_a_warning_for_each_row(library, load):
    add(library.api, "purchase-orders", poNumber="1", workflowStatus="Open")
    add(library.api, "purchase-orders", poNumber="2", workflowStatus="Closed")
    sheet = (
        f"{HEADINGS},fundDistribution.1.fundId,fundDistribution.1.value\n"
        f"1,Fine,{USUAL},1,{FUND},\n"
        f"1,Short,{USUAL},1,{FUND},30\n"
        f"1,Huge,{USUAL},5000,,\n"
        f"2,Late,{USUAL},1,,\n"
    )
    said = load("order lines.csv", sheet)
    assert [line.partition(".csv, ")[2] for line in said.splitlines() if ", row " in line] == [
        "row 3, Funds: must have shares that add up to 100%, not 30%.",
        "row 4, column cost.quantityPhysical: is more than the 1,000 copies that a line can expect.",
        "row 5, column order: is closed, but this row adds a line to it.",
    ]
    assert ("4 created" in said, len(library.api.rows("pieces"))) == (True, 2)


def test_numbers_are_given_only_once_the_whole_load_is_known(library, load, monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.load.source_load.CHUNK", 1)
    load("orders.csv", f"po number,vendor\n,{VENDOR}\n,{VENDOR}\n,{VENDOR}\n10000,{VENDOR}\n")
    assert sorted(order["poNumber"] for order in library.api.rows("purchase-orders")) == [
        str(n) for n in range(10000, 10004)
    ]
    sheet = "".join(
        f"10000,{title},{USUAL},1,{number}\n" for title, number in zip("ABCD", ["", "", "", "10000-1"], strict=True)
    )
    load("order lines.csv", f"{HEADINGS},line number\n{sheet}")
    assert [title["title"] for title in library.api.rows("titles", "id=* sortBy poLineNumber")] == list("DABC")


@pytest.mark.parametrize(
    "sheet",
    [
        "order line,format,barcode,received\n{line},Physical,B1,{day}\n{line},Physical,B2,{day}\n",
        "order line,format,received\n{line},Physical,{day}\n{line},Physical,{day}\n",
        "order line,status\n{line},Received\n{line},Received\n",
        "id,title,format,received\n{first},{title},Physical,{day}\n{second},{title},Physical,{day}\n",
        "id,order line,format,received\n{first},{line},Physical,{day}\n{second},{line},Physical,{day}\n",
    ],
    ids=["barcodes", "dates", "statuses", "ids", "v3.1"],
)
def test_loaded_pieces_take_the_place_of_untouched_ones_however_often(library, load, sheet):
    line = library.opened(3)
    sheet = sheet.format(
        line=line["id"], title=title_of(library.api, line)["id"], day=day(-2), first=new_id(), second=new_id()
    )
    assert "Warning" not in load("pieces.csv", sheet)
    assert "0 created, 0 updated, 2 unchanged" in load("pieces.csv", sheet)
    assert sorted(library.pieces(line, "receivingStatus")) == ["Expected", "Received", "Received"]
    assert library.statuses(line)[0] == "Partially Received"


def test_a_barcode_tells_a_piece_and_an_issue_is_told_by_its_number(library, workflow, load):
    line = library.opened(1, checkinItems=True)
    workflow.add_run(line, day(-70), "Monthly", 3, first_number=1)
    load("pieces.csv", f"order line,enumeration,barcode,received\n{line['id']},No. 2,B2,{day(-30)}\n")
    load("pieces.csv", "barcode,call number\nb2,PER 12\n")
    assert library.pieces(line, "receivingStatus", "callNumber") == [
        ("Expected", None),
        ("Received", "PER 12"),
        ("Expected", None),
    ]


def test_a_barcode_on_another_line_is_warned_of_and_moves_nothing(library, load):
    first, second = library.opened(1), library.opened(2)
    sheet = "order line,format,barcode\n" + "".join(f"{line['id']},Physical,B1\n" for line in (first, second, second))
    said = load("pieces.csv", sheet)
    assert all(f"row {row}, column barcode: 'B1' is on another piece" in said for row in (3, 4))
    assert "3 unchanged" in load("pieces.csv", sheet)
    assert (library.pieces(first, "barcode"), library.pieces(second, "barcode")) == (["B1"], ["B1", "B1"])


def test_a_blank_row_beyond_the_copies_is_not_dropped_without_a_word(library, load):
    line = library.opened(1)
    row = f"{title_of(library.api, line)['id']},Physical\n"
    assert "so a blank one is not kept" in load("pieces.csv", f"id,title,format\n{new_id()},{row}{new_id()},{row}")
    assert len(library.pieces(line)) == 1


def test_a_line_loaded_as_received_is_not_waited_for_again(library, load):
    add(library.api, "purchase-orders", poNumber="1", workflowStatus="Open")
    load("order lines.csv", f"{HEADINGS},receipt status\n1,Here,{USUAL},2,Fully received\n")
    assert (library.api.rows("po-lines")[0]["receiptStatus"], library.api.rows("pieces")) == ("Fully Received", [])


@pytest.mark.parametrize("way", ["as a copy", "behind a gateway"])
def test_the_librarys_rules_leave_alone_what_is_not_theirs(library, load, settings, way):
    order = add(library.api, "purchase-orders", workflowStatus="Open")
    line = LINE | {"id": new_id(), "purchaseOrderId": order["id"], "cost": {"currency": "eur", "quantityPhysical": 2}}
    line |= {"metadata": {"createdDate": "2019-05-01T08:00:00Z"}} if way == "as a copy" else {}
    settings.FOLIO_AUTH = "token" if way == "as a copy" else "gateway"
    assert "Warning" not in load("po-lines.json", json.dumps([line]))
    settings.FOLIO_AUTH = "token"
    assert (library.now(line)["cost"]["currency"], library.statuses(line)[0], library.pieces(line)) == (
        "eur",
        "Pending",
        [],
    )
