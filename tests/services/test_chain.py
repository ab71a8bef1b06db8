"""Orders, lines, titles and pieces, and the rules between them."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from orders.models import Piece
from tests.support.api import new_id, without
from tests.support.samples import LINE, add, piece_on, title_of


def test_from_ordering_a_title_to_receiving_its_pieces(api):
    number = api.get("po-number")["sequenceNumber"]
    order = api.create("purchase-orders", poNumber=number, vendor=new_id(), dateOrdered="2026-01-05")
    (suffix,) = api.get("po-line-number", purchaseOrderId=order["id"])["sequenceNumbers"]
    fields = {"poLineNumber": f"{number}-{suffix}", "details": {"receivingNote": "To the map room"}}
    line = api.create("po-lines", LINE | fields, purchaseOrderId=order["id"], claimingActive=True, claimingInterval=7)
    title = title_of(api, line)
    numbers = api.get(f"titles/{title['id']}/sequence-numbers", sequenceNumbers=2)["sequenceNumbers"]
    expected = [piece_on(api, line, sequenceNumber=one, receiptDate="2026-02-01") for one in numbers]
    first, second = api.create("pieces-batch", pieces=expected)["pieces"]

    api.update("pieces", first, receivingStatus="Received", receivedDate="2026-02-02", barcode="0391")
    api.expect(200, "POST", "claiming/process")
    (claim,) = api.rows("wrapper-pieces", "piece.receivingStatus==Late")
    assert claim == {
        "vendorId": order["vendor"],
        "piece": api.get(f"pieces/{second['id']}"),
        "poLine": line,
        "title": title_of(api, line),
        "purchaseOrder": api.get(f"purchase-orders/{order['id']}"),
    }

    api.update("pieces", claim["piece"], receivingStatus="Received")
    assert api.rows("titles", "pieces.receivingStatus<>Received") == []
    assert api.rows("receiving-history", 'title=tide and receivedDate=""') == [
        without(first, "metadata", "format", "titleId", "sequenceNumber", "isBound", "displayToPublic")
        | {
            "receivingStatus": "Received",
            "receivedDate": "2026-02-02T00:00:00.000+00:00",
            "pieceFormat": "Physical",
            "poLineNumber": "10000-1",
            "purchaseOrderId": order["id"],
            "title": "Tide tables",
            "checkin": False,
            "poLineReceiptStatus": "Pending",
            "receivingNote": "To the map room",
            "dateOrdered": "2026-01-05T00:00:00.000+00:00",
        }
    ]


def test_money_keeps_its_exact_value(api):
    line = add(api, "po-lines", cost={"currency": "EUR", "listUnitPrice": Decimal("12345678901234567.10")})
    assert "12345678901234567.10" in api.expect(200, "GET", f"po-lines/{api.update('po-lines', line)['id']}").body
    assert api.rows("po-lines", "cost.listUnitPrice>12345678901234567.09 and cost.listUnitPrice<12345678901234567.11")


def test_nested_faults_name_their_path(api):
    line = without(add(api, "po-lines"), "id")
    faults = api.expect(422, "POST", "po-lines", line | {"cost": {}, "fundDistribution": [{"value": 1, "x": 1}]})
    keys = {error["parameters"][0]["key"] for error in faults.data["errors"]}
    assert keys == {"cost.currency", "fundDistribution[0].fundId", "fundDistribution[0].x"}
    assert "purchaseOrderId is missing" in api.expect(400, "POST", "po-lines", without(line, "purchaseOrderId")).body


def test_a_line_save_keeps_what_only_the_title_holds(api):
    unit = add(api, "units")["id"]
    line = add(api, "po-lines", purchaseOrderId=add(api, "purchase-orders", acqUnitIds=[unit])["id"], publisher="Quay")
    own = {"bindItemIds": [new_id()], "isAcknowledged": True, "nextSequenceNumber": 4, "packageName": "Sea"}
    title = api.update("titles", title_of(api, line) | own)
    api.update("po-lines", line, rush=True)
    assert title_of(api, line) == title
    api.update("po-lines", without(line, "publisher"), titleOrPackage="Tide charts")
    expected = without(title, "publisher", "metadata") | {"title": "Tide charts", "acqUnitIds": [unit]}
    assert without(title_of(api, line), "metadata") == expected


def test_packages(api):
    package = add(api, "po-lines", isPackage=True, titleOrPackage="Sea", poLineNumber="1-1", claimingInterval=9)
    assert api.rows("titles") == []
    titles = [api.create("titles", title=name, poLineId=package["id"]) for name in "AB"]
    assert {(one["packageName"], one["poLineNumber"], one["claimingInterval"]) for one in titles} == {("Sea", "1-1", 9)}
    part = api.update("po-lines", add(api, "po-lines", packagePoLineId=package["id"]), edition="2nd")
    assert title_of(api, part)["packageName"] == "Sea"
    assert "titleExist" in api.expect(422, "POST", "titles", {"title": "C", "poLineId": part["id"]}).body
    api.expect(422, "PUT", f"titles/{titles[0]['id']}", titles[0] | {"poLineId": part["id"]})
    api.expect(400, "POST", "po-lines", without(part, "id") | {"packagePoLineId": new_id()})
    assert len(api.rows("po-lines")) == 2


def test_deletes_cascade_or_refuse(api):
    line = add(api, "po-lines")
    piece = api.create("pieces", piece_on(api, line))
    routing = add(api, "routing-lists", poLineId=line["id"])
    add(api, "order-invoice-relns", purchaseOrderId=line["purchaseOrderId"])
    order_url, line_url = f"purchase-orders/{line['purchaseOrderId']}", f"po-lines/{line['id']}"
    for url in order_url, line_url, f"titles/{piece['titleId']}":
        assert "constraint violation" in api.expect(400, "DELETE", url).body
    assert (api.rows("pieces"), len(api.rows("order-invoice-relns"))) == ([piece], 1)
    for url in f"routing-lists/{routing['id']}", line_url, order_url:
        api.expect(204, "DELETE", url)
    assert api.rows("pieces") == api.rows("order-invoice-relns") == api.rows("titles", f"id=={piece['titleId']}") == []


def test_two_generations_of_piece(api):
    line = add(api, "po-lines")
    old = api.create("pieces", format="Other", poLineId=new_id(), caption="v. 1")
    assert set(old) == {"id", "format", "poLineId", "caption", "receivingStatus"}
    assert [row["displaySummary"] for row in api.rows("receiving-history")] == ["v. 1"]
    assert "titleId" in api.expect(422, "PUT", f"pieces/{old['id']}", old | {"barcode": "1"}).body
    api.expect(400, "PUT", f"pieces/{old['id']}", old | {"receivingStatus": "Late"})
    api.expect(400, "PUT", f"pieces/{old['id']}", old | {"titleId": title_of(api, line)["id"]})
    new = api.update("pieces", old | piece_on(api, line))
    assert (new["displaySummary"], new["isBound"], "caption" in new) == ("v. 1", False, False)
    assert api.rows("pieces", "caption=v") == api.rows("pieces", "displaySummary=v") == [new]
    api.expect(422, "PUT", f"pieces/{old['id']}", old)


def test_the_database_itself_holds_a_titled_piece_to_its_line(api):
    piece = add(api, "pieces")
    with pytest.raises(IntegrityError), transaction.atomic():
        Piece.objects.filter(id=piece["id"]).update(po_line_id=new_id())
    connection.check_constraints()


def test_a_change_of_status_is_dated_unless_the_client_dates_it(api):
    (piece,) = api.create("pieces-batch", pieces=[piece_on(api, add(api, "po-lines"), statusUpdatedDate="2020-01-01")])[
        "pieces"
    ]
    assert api.update("pieces", piece, comment="x")["statusUpdatedDate"].startswith("2020")
    assert api.update("pieces", piece, receivingStatus="Late")["statusUpdatedDate"] > "2026"
    assert api.update("pieces", piece, statusUpdatedDate="2021-01-01")["statusUpdatedDate"].startswith("2021")


def test_moving_a_piece_renumbers_those_it_passes(api):
    line = add(api, "po-lines")
    pieces = {
        name: api.create("pieces", piece_on(api, line, comment=name, sequenceNumber=n))
        for n, name in enumerate("abc", 1)
    }
    api.get(f"titles/{title_of(api, line)['id']}/sequence-numbers", sequenceNumbers=3)

    def sequence():
        return [(row["sequenceNumber"], row["comment"]) for row in api.rows("pieces", "id=* sortBy sequenceNumber")]

    api.update("pieces", pieces["a"], sequenceNumber=3)
    assert sequence() == [(1, "b"), (2, "c"), (3, "a")]
    api.create("pieces", piece_on(api, line, comment="d", sequenceNumber=2))
    assert sequence() == [(1, "b"), (2, "d"), (3, "c"), (4, "a")]
    assert api.get(f"pieces/{pieces['c']['id']}")["metadata"] == pieces["c"]["metadata"]


def test_batches_are_all_or_nothing(api, django_assert_max_num_queries):
    line = add(api, "po-lines")
    good, unknown = piece_on(api, line), new_id()
    assert unknown in api.expect(400, "POST", "pieces-batch", {"pieces": [good, good | {"titleId": unknown}]}).body
    assert (
        "pieces[1].format" in api.expect(422, "POST", "pieces-batch", {"pieces": [good, without(good, "format")]}).body
    )
    assert api.rows("pieces") == []
    with django_assert_max_num_queries(8):
        pieces = api.create("pieces-batch", pieces=[good] * 50)["pieces"]
    changed = [piece | {"comment": "seen"} for piece in pieces]
    assert unknown in api.expect(400, "PUT", "pieces-batch", {"pieces": [*changed, good | {"id": unknown}]}).body
    api.expect(400, "PUT", "pieces-batch", {"pieces": changed[:1] * 2})
    assert api.rows("pieces", "comment=seen") == []
    api.expect(204, "PUT", "pieces-batch", {"pieces": changed})
    assert len(api.rows("pieces", "comment=seen")) == 50
    api.expect(422, "PUT", "po-lines-batch", {"poLines": []})
    api.expect(204, "PUT", "po-lines-batch", {"poLines": [line | {"edition": "3rd"}], "totalRecords": 1})
    assert title_of(api, line)["edition"] == "3rd"


def test_numbers_pass_over_those_in_use(api):
    for number in "10000", "10001", "10003":
        order = add(api, "purchase-orders", poNumber=number)
    assert [api.get("po-number")["sequenceNumber"] for _ in range(2)] == ["10004", "10005"]
    add(api, "po-lines", purchaseOrderId=order["id"], poLineNumber="10003-7")
    api.update("purchase-orders", without(order, "nextPolNumber"))
    assert api.get("po-line-number", purchaseOrderId=order["id"], poLineNumbers=2) == {"sequenceNumbers": ["8", "9"]}
    api.expect(404, "GET", "po-line-number", purchaseOrderId=new_id())
    api.expect(400, "GET", "po-line-number", purchaseOrderId=order["id"], poLineNumbers=0)
    api.expect(400, "GET", "po-line-number")
