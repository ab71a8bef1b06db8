import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.api import new_id
from tests.support.library import day
from tests.support.samples import add, piece_on, title_of
from tests.support.workflow import refused

HERE, THERE = new_id(), new_id()


def places(*counts):
    return [{"locationId": place, "quantityPhysical": n} for place, n in zip((HERE, THERE), counts, strict=False)]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"cost.quantityPhysical": 0}, "zeroCostQtyPhysical in cost.quantityPhysical"),
        ({"orderFormat": "P/E Mix"}, "zeroCostQtyElectronic in cost.quantityElectronic"),
        ({"cost.quantityElectronic": 1}, "notInFormat in cost.quantityElectronic"),
        ({"cost.quantityPhysical": 1001}, "tooManyPieces in cost.quantityPhysical"),
        ({"cost.quantityPhysical": 2, "locations": places(3, 2)}, "physicalLocCostQtyMismatch in locations"),
        ({"cost.quantityPhysical": 3, "locations": places(-1, 3)}, "negative in locations[0].quantityPhysical"),
        ({"locations": places(1, None)}, "required in locations[1].quantityPhysical"),
    ],
)
def test_copies_that_make_no_sense_are_refused(workflow, typed, fault):
    with refused(fault):
        workflow.add_line(typed)


def test_a_sole_location_gets_all_the_copies_and_keeps_them_all(library, workflow):
    line = workflow.add_line({"cost.quantityPhysical": 2, "locations": [{"locationId": HERE}]})
    workflow.open(line)
    for copies in 4, 1:
        workflow.edit("po-lines", line, {"cost.quantityPhysical": copies})
        assert library.now(line)["locations"] == [{"locationId": HERE, "quantity": copies, "quantityPhysical": copies}]
        assert library.pieces(line, "locationId") == [HERE] * copies


def test_copies_beyond_the_locations_are_expected_at_none(library, workflow):
    line = workflow.add_line({"cost.quantityPhysical": 3, "locations": places(2)})
    workflow.open(line)
    assert library.pieces(line, "sequenceNumber", "locationId") == [(1, HERE), (2, HERE), (3, None)]


def test_more_copies_are_expected_and_fewer_remove_only_untouched_ones(library, workflow):
    line = library.opened(2)
    workflow.receive(library.pieces(line))
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 5})
    assert (library.statuses(line)[0], "3 pieces" in workflow.told) == ("Partially Received", True)
    workflow.edit("pieces", library.pieces(line)[4], {"comment": "For the reading room"})
    with refused("copiesInUse in cost.quantityPhysical"):
        workflow.edit("po-lines", line, {"cost.quantityPhysical": 2})
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 3})
    assert library.pieces(line, "sequenceNumber", "receivingStatus") == [
        (1, "Received"),
        (2, "Received"),
        (5, "Expected"),
    ]


def test_settling_goes_by_what_is_stored_and_not_by_the_button(library, workflow):
    line = library.opened(2)
    library.api.update("po-lines", line, cost=line["cost"] | {"quantityPhysical": 5})
    assert len(library.pieces(line)) == 2  # The API keeps to the storage rules.
    workflow.receive(library.pieces(line))
    assert (len(library.pieces(line)), library.statuses(line)[0]) == (5, "Partially Received")


def test_a_deleted_piece_is_replaced_until_it_is_restored(library, workflow):
    line = library.opened(1)
    workflow.receive(library.pieces(line))
    (received,) = library.pieces(line)
    workflow.delete("pieces", received)
    assert (library.pieces(line, "receivingStatus"), library.statuses(line)[0]) == (["Expected"], "Awaiting Receipt")
    workflow.restore("pieces", received)
    assert (library.pieces(line, "id"), library.statuses(line)[0]) == ([received["id"]], "Fully Received")


def test_a_piece_added_by_hand_is_a_copy_unless_it_is_a_supplement(library, workflow):
    line = library.opened(2)
    title = piece_on(library.api, line)
    with refused("blankPiece"):
        workflow.add("pieces", title)
    workflow.add("pieces", title | {"barcode": "77", "receivedDate": day(-1)})
    workflow.add("pieces", title | {"supplement": True})
    assert library.pieces(line, "receivingStatus", "supplement") == [
        ("Expected", None),
        ("Received", None),
        ("Expected", True),
    ]


def test_a_new_date_reaches_pieces_to_come_that_had_the_old_day(library, workflow):
    line = library.opened(4, physical={"expectedReceiptDate": "2031-03-01T17:38:12Z"})
    received, redated, other_hour, _ = library.pieces(line)
    workflow.receive([received])
    workflow.edit("pieces", redated, {"receiptDate": "2031-05-05"})
    library.api.update("pieces", other_hour, receiptDate="2031-03-01T08:00Z")
    workflow.edit("po-lines", line, {"physical.expectedReceiptDate": "2031-04-01"})
    assert [text[:10] for text in library.pieces(line, "receiptDate")] == [
        "2031-03-01",
        "2031-05-05",
        "2031-04-01",
        "2031-04-01",
    ]


def test_a_new_activation_date_reaches_the_electronic_piece(library, workflow):
    line = library.online(expectedActivation="2031-03-01")
    workflow.edit("po-lines", line, {"eresource.expectedActivation": "2031-04-01"})
    assert library.pieces(line, "format", "receiptDate") == [("Electronic", "2031-04-01T00:00:00.000+00:00")]


@pytest.mark.parametrize(
    ("before", "typed", "after"),
    [
        ((3,), {"locations": [{"locationId": THERE, "quantityPhysical": 3}]}, [HERE, THERE, THERE]),
        ((2, 1), {"locations": places(1, 2)}, [HERE, THERE, THERE]),
        ((2, 1), {"locations": places(2), "cost.quantityPhysical": 2}, [HERE, HERE]),
        ((), {"locations": [{"locationId": THERE}]}, [None, THERE, THERE]),
    ],
)
def test_a_new_location_reaches_the_pieces_to_come(library, workflow, before, typed, after):
    line = library.opened(3, locations=places(*before))
    workflow.receive(library.pieces(line)[:1])
    workflow.edit("po-lines", line, typed)
    assert library.pieces(line, "locationId") == after


def test_a_new_location_reaches_every_issue_of_a_serial(library, workflow):
    line = library.opened(2, locations=places(1, 1), checkinItems=True)
    workflow.add_run(line, day(5), "Monthly", 2)
    workflow.edit(
        "po-lines", line, {"locations": [*places(1), {"locationId": (third := new_id()), "quantityPhysical": 1}]}
    )
    assert library.pieces(line, "locationId") == [HERE, third, HERE, third]


def test_a_new_format_reaches_the_pieces_to_come(library, workflow):
    line = library.opened(2)
    workflow.edit("po-lines", line, {"orderFormat": "Electronic Resource"})
    assert library.pieces(line, "format") == ["Electronic"] * 2
    workflow.edit("po-lines", line, {"orderFormat": "P/E Mix", "cost.quantityPhysical": 1})
    assert library.pieces(line, "format") == ["Electronic", "Electronic", "Physical"]


def test_a_barcode_is_on_one_piece_also_after_a_restore(library, workflow):
    first, (other,) = library.opened(1), library.pieces(library.opened(1))
    workflow.receive(library.pieces(first), barcodes=["B1"])
    with refused("notUnique in barcode"):
        workflow.edit("pieces", other, {"barcode": "b1"})
    workflow.delete("po-lines", first)
    workflow.edit("pieces", other, {"barcode": "B1"})
    with refused("notUnique in barcode"):
        workflow.restore("po-lines", first)
    library.api.expect(404, "GET", f"po-lines/{first['id']}")


def test_a_line_number_is_on_one_line(library, workflow):
    order = add(library.api, "purchase-orders", poNumber="9")
    gone = workflow.add_line({}, order)
    with refused("notUnique in poLineNumber"):
        workflow.add_line({"poLineNumber": "9-1"}, order)
    workflow.delete("po-lines", gone)
    library.line(order=order, poLineNumber="9-1")
    with refused("notUnique in poLineNumber"):
        workflow.restore("po-lines", gone)
    library.line(order=order, poLineNumber="9-1")
    with refused("orderHasProblems"):
        workflow.open(gone)
    library.line(order=order, poLineNumber="9-999")
    with refused("polLimitExceeded in purchaseOrderId"):
        workflow.add_line({}, order)


def test_a_restored_line_takes_up_with_its_order_as_that_is_now(library, workflow):
    order = add(library.api, "purchase-orders", poNumber="9")
    away, stays = (workflow.add_line({}, order) for _ in range(2))
    workflow.delete("po-lines", away)
    workflow.edit("purchase-orders", order, {"poNumber": "10"})
    workflow.open(stays)
    workflow.restore("po-lines", away)
    assert (title_of(library.api, away)["poLineNumber"], library.statuses(away)[0]) == ("10-1", "Awaiting Receipt")
    assert len(library.pieces(away)) == 1
    workflow.delete("po-lines", away)
    workflow.unopen(stays)
    workflow.restore("po-lines", away)
    assert (library.statuses(away), library.pieces(away)) == (("Pending", "Pending"), [])


def test_a_line_whose_title_was_deleted_still_gets_its_pieces(library, workflow):
    line = library.line(2)
    workflow.delete("titles", title_of(library.api, line))
    assert workflow.open(line) == len(library.pieces(line)) == 2


def test_a_programs_own_pieces_are_not_taken_for_spare_ones(library, workflow):
    line = library.opened(1)
    for due in 30, 60:
        library.api.create("pieces", piece_on(library.api, line, receiptDate=day(due)))
    workflow.edit("po-lines", line, {"publisher": "Quay"})
    assert sorted(text[:10] for text in library.pieces(line, "receiptDate")) == [day(30), day(60)]


def test_opening_takes_the_same_statements_however_many_lines(library, workflow):
    def statements(count):
        order = add(library.api, "purchase-orders")
        line, *_ = (library.line(order=order, claimingActive=True, claimingInterval=5) for _ in range(count))
        with CaptureQueriesContext(connection) as captured:
            assert workflow.open(line) == 2 * count
        return sum("pg_namespace" not in query["sql"] for query in captured)

    assert statements(1) == statements(8)
