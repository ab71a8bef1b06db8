import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.api import new_id
from tests.support.library import day, rows
from tests.support.samples import add, piece_on, title_of

HERE, THERE = new_id(), new_id()


def places(*counts):
    return [{"locationId": place, "quantityPhysical": n} for place, n in zip((HERE, THERE), counts, strict=False)]


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ({"cost.quantityPhysical": "0"}, "Copies must be at least 1"),
        ({"orderFormat": "P/E Mix"}, "Copies, electronic must be at least 1"),
        ({"cost.quantityElectronic": "1"}, "must be empty, as this format has no electronic copies"),
        ({"cost.quantityPhysical": "1001"}, "more than the 1,000 copies"),
        (
            {"cost.quantityPhysical": "2"} | rows("locations", *places(3, 2)),
            "hold 5 physical copies, but the line orders 2",
        ),
        ({"cost.quantityPhysical": "2"} | rows("locations", *places(-1, 3)), "row 1: quantity cannot be negative"),
        (rows("locations", *places(1, "")), "row 2: quantity is needed where there are several locations"),
    ],
)
def test_copies_that_make_no_sense_are_refused(library, typed, says):
    assert says in library.type_line(typed)


def test_a_sole_location_gets_all_the_copies_and_keeps_them_all(library):
    line = library.type_line({"cost.quantityPhysical": "2"} | rows("locations", {"locationId": HERE}))
    library.move(line, "open")
    for copies in 4, 1:
        library.edit("po-lines", line, {"cost.quantityPhysical": copies})
        assert library.now(line)["locations"] == [{"locationId": HERE, "quantity": copies, "quantityPhysical": copies}]
        assert library.pieces(line, "locationId") == [HERE] * copies


def test_more_copies_are_expected_and_fewer_remove_only_untouched_ones(library):
    line = library.opened(2)
    library.desk(line, "receive", library.pieces(line))
    assert "orders 5 copies, so 3 pieces were added" in library.edit("po-lines", line, {"cost.quantityPhysical": "5"})
    assert library.statuses(line)[0] == "Partially Received"
    library.edit("pieces", library.pieces(line)[4], {"comment": "For the reading room"})
    assert "cannot be less than the 3 copies" in library.edit("po-lines", line, {"cost.quantityPhysical": "2"})
    library.edit("po-lines", line, {"cost.quantityPhysical": "3"})
    assert library.pieces(line, "sequenceNumber", "receivingStatus") == [
        (1, "Received"),
        (2, "Received"),
        (5, "Expected"),
    ]


def test_settling_goes_by_what_is_stored_and_not_by_the_button(library):
    line = library.opened(2)
    library.api.update("po-lines", line, cost=line["cost"] | {"quantityPhysical": 5})
    assert len(library.pieces(line)) == 2  # The API keeps to the storage rules.
    library.desk(line, "receive", library.pieces(line))
    assert (len(library.pieces(line)), library.statuses(line)[0]) == (5, "Partially Received")


def test_a_deleted_piece_is_replaced_until_it_is_restored(library):
    line = library.opened(1)
    library.desk(line, "receive", library.pieces(line))
    (received,) = library.pieces(line)
    library.delete("pieces", received)
    assert (library.pieces(line, "receivingStatus"), library.statuses(line)[0]) == (["Expected"], "Awaiting Receipt")
    library.restore("pieces", received)
    assert (library.pieces(line, "id"), library.statuses(line)[0]) == ([received["id"]], "Fully Received")


def test_a_piece_added_by_hand_is_a_copy_unless_it_is_a_supplement(library):
    line = library.opened(2)
    title = {"titleId": title_of(library.api, line)["id"]}
    assert "has a piece for each, so a blank one is not kept" in library.add("pieces", title)
    library.add("pieces", title | {"barcode": "77", "receivedDate": day(-1)})
    library.add("pieces", title | {"supplement": "on"})
    assert library.pieces(line, "receivingStatus", "supplement") == [
        ("Expected", None),
        ("Received", None),
        ("Expected", True),
    ]


def test_a_new_date_reaches_pieces_to_come_that_had_the_old_day(library):
    line = library.opened(4, physical={"expectedReceiptDate": "2031-03-01T17:38:12Z"})
    received, redated, other_hour, _ = library.pieces(line)
    library.desk(line, "receive", [received])
    library.edit("pieces", redated, {"receiptDate": "2031-05-05"})
    library.api.update("pieces", other_hour, receiptDate="2031-03-01T08:00Z")
    library.edit("po-lines", line, {"physical.expectedReceiptDate": "2031-04-01"})
    assert [text[:10] for text in library.pieces(line, "receiptDate")] == [
        "2031-03-01",
        "2031-05-05",
        "2031-04-01",
        "2031-04-01",
    ]


def test_a_new_activation_date_reaches_the_electronic_piece(library):
    line = library.online(expectedActivation="2031-03-01")
    library.edit("po-lines", line, {"eresource.expectedActivation": "2031-04-01"})
    assert library.pieces(line, "format", "receiptDate") == [("Electronic", "2031-04-01T00:00:00.000+00:00")]


@pytest.mark.parametrize(
    ("before", "typed", "after"),
    [
        ((3,), {"locations-0-locationId": THERE}, [HERE, THERE, THERE]),
        ((2, 1), {"locations-0-quantityPhysical": 1, "locations-1-quantityPhysical": 2}, [HERE, THERE, THERE]),
        ((2, 1), {"locations": ["0"], "cost.quantityPhysical": 2}, [HERE, HERE]),
        ((), rows("locations", {"locationId": THERE}), [None, THERE, THERE]),
    ],
)
def test_a_new_location_reaches_the_pieces_to_come(library, before, typed, after):
    line = library.opened(3, locations=places(*before))
    library.desk(line, "receive", library.pieces(line)[:1])
    library.edit("po-lines", line, typed)
    assert library.pieces(line, "locationId") == after


def test_a_new_location_reaches_every_issue_of_a_serial(library):
    line = library.opened(2, locations=places(1, 1), checkinItems=True)
    library.desk(line, "run", first=day(5), frequency="Monthly", count=2)
    library.edit("po-lines", line, {"locations-1-locationId": (third := new_id())})
    assert library.pieces(line, "locationId") == [HERE, third, HERE, third]


def test_a_new_format_reaches_the_pieces_to_come(library):
    line = library.opened(2)
    library.edit("po-lines", line, {"orderFormat": "Electronic Resource"})
    assert library.pieces(line, "format") == ["Electronic"] * 2
    library.edit("po-lines", line, {"orderFormat": "P/E Mix", "cost.quantityPhysical": "1"})
    assert library.pieces(line, "format") == ["Electronic", "Electronic", "Physical"]


def test_a_barcode_is_on_one_piece_also_after_a_restore(library):
    first, second = library.opened(1), library.opened(1)
    (piece,), (other,) = library.pieces(first), library.pieces(second)
    library.desk(first, "receive", [piece], **{f"barcode-{piece['id']}": "B1"})
    assert "Barcode 'b1' is on another piece" in library.edit("pieces", other, {"barcode": "b1"})
    library.delete("po-lines", first)
    library.edit("pieces", other, {"barcode": "B1"})
    assert "not restored: barcode 'B1' is on another piece" in library.restore("po-lines", first)
    library.api.expect(404, "GET", f"po-lines/{first['id']}")


def test_a_line_number_is_on_one_line(library):
    order = add(library.api, "purchase-orders", poNumber="9")
    gone = library.type_line({}, order)
    assert "Line number '9-1' is on another line" in library.type_line({"poLineNumber": "9-1"}, order)
    library.delete("po-lines", gone)
    library.line(order=order, poLineNumber="9-1")
    assert "line number '9-1' is on another line" in library.restore("po-lines", gone)
    library.line(order=order, poLineNumber="9-1")
    assert "Line number '9-1' is on another line" in library.move(gone, "open")
    library.line(order=order, poLineNumber="9-999")
    assert "has given its last line number" in library.type_line({}, order)


def test_a_restored_line_takes_up_with_its_order_as_that_is_now(library):
    order = add(library.api, "purchase-orders", poNumber="9")
    away, stays = (library.type_line({}, order) for _ in range(2))
    library.delete("po-lines", away)
    library.edit("purchase-orders", order, {"poNumber": "10"})
    library.move(stays, "open")
    library.restore("po-lines", away)
    assert (title_of(library.api, away)["poLineNumber"], library.statuses(away)[0]) == ("10-1", "Awaiting Receipt")
    assert len(library.pieces(away)) == 1
    library.delete("po-lines", away)
    library.move(stays, "unopen")
    library.restore("po-lines", away)
    assert (library.statuses(away), library.pieces(away)) == (("Pending", "Pending"), [])


def test_a_line_whose_title_was_deleted_still_gets_its_pieces(library):
    line = library.line(2)
    library.delete("titles", title_of(library.api, line))
    assert "2 pieces are expected" in library.move(line, "open")


def test_a_programs_own_pieces_are_not_taken_for_spare_ones(library):
    line = library.opened(1)
    for due in 30, 60:
        library.api.create("pieces", piece_on(library.api, line, receiptDate=day(due)))
    library.edit("po-lines", line, {"publisher": "Quay"})
    assert sorted(text[:10] for text in library.pieces(line, "receiptDate")) == [day(30), day(60)]


def test_opening_takes_the_same_statements_however_many_lines(library):
    def statements(count):
        order = add(library.api, "purchase-orders")
        line, *_ = (library.line(order=order, claimingActive=True, claimingInterval=5) for _ in range(count))
        with CaptureQueriesContext(connection) as captured:
            assert f"{2 * count} pieces are expected" in library.move(line, "open")
        return sum("pg_namespace" not in query["sql"] for query in captured)

    assert statements(1) == statements(8)
