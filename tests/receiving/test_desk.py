import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.library import CLAIMED, day, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add, piece_on, title_of
from tests.support.workflow import WorkflowClient, asked

DESK, ISBN = url_of("pieces", page="receive"), "9780306406157"
NOTE = {"receivingNote": "Do not stamp", "isAcknowledged": True}


def order_with(library, *lines):
    order = add(library.api, "purchase-orders")
    made = [
        library.line(order=order, poLineNumber=f"{order['poNumber']}-{number}", **fields)
        for number, fields in enumerate(lines, 1)
    ]
    WorkflowClient(library.api.user).open(made[0])
    return f"{DESK}?order={order['id']}", made


def scans(pieces, *labels):
    scanned = dict(zip((piece["id"] for piece in pieces), labels, strict=False))
    return {"step": "receive", "_selected_action": list(scanned)} | {f"barcode-{one}": scanned[one] for one in scanned}


def faulty(page):
    return re.findall(r'<input[^>]* value="([^"]*)"[^>]*aria-invalid', page.text)


def test_a_box_is_received_in_one_go(library):
    client, shelf = library.client, add(library.api, "locations")
    url, (atlas, noted, absent) = order_with(library, {"rush": True, "requester": "Dr Ito"}, {"details": NOTE}, {})
    assert client.get(DESK, {"q": library.order_of(atlas)["poNumber"]})["Location"] == url
    for page in url, library.desk_url(atlas):
        assert all(fact in words(client.get(page)) for fact in ("Rush", "Dr Ito", "2 copies at 10.00 USD"))
    typed = scans(library.pieces(atlas) + library.pieces(noted), "A1", "A2", "N1") | {
        "receivedDate": day(-3),
        "locationId": shelf["id"],
        f"callNumber-{title_of(library.api, atlas)['id']}": "G1021",
        f"paid-{atlas['id']}-physical": "12,50",
        f"paid-{noted['id']}-physical": "11",
    }
    question = submit(client, url, typed)
    assert "read this first" in words(question)
    back = Form(submit(client, url, {"_back": ""}, opened=question)).values
    assert all(back[name] == [value] for name, value in typed.items() if name not in ("step", "_selected_action"))
    assert "3 pieces are now received" in words(submit(client, url, opened=question))
    assert library.pieces(atlas, "barcode", "callNumber", "locationId") == [
        (label, "G1021", shelf["id"]) for label in ("A1", "A2")
    ]
    assert library.pieces(noted, "receivedDate")[0].startswith(day(-3))
    assert [library.now(line)["cost"]["listUnitPrice"] for line in (atlas, noted, absent)] == [12.5, 11, 10]


def test_a_fault_in_a_box_is_marked_where_it_is(library):
    url, (line, other) = order_with(library, {}, {})
    add(library.api, "pieces", barcode="USED")
    good = scans(library.pieces(line), "A1", "A2")
    for wrong, shown in (
        (scans(library.pieces(line), "A1", "USED"), "USED"),
        ({f"paid-{line['id']}-physical": "31234000123456"}, "31234000123456"),
        ({f"paid-{other['id']}-physical": "9"}, "9"),
        ({"receivedDate": day(5)}, day(5)),
    ):
        page = submit(library.client, url, good | wrong)
        assert (faulty(page), 'value="A1"' in page.text) == ([shown], True)
    assert library.pieces(line, "receivingStatus") == ["Expected"] * 2


def test_a_call_number_without_a_ticked_copy_is_not_dropped(library):
    url, (line, other) = order_with(library, {}, {})
    typed = scans(library.pieces(line), "A1") | {f"callNumber-{title_of(library.api, other)['id']}": "ZZ 9"}
    page = submit(library.client, url, typed)
    assert ("has a call number: tick a copy" in words(page), 'value="ZZ 9"' in page.text) == (True, True)
    assert library.pieces(line, "receivingStatus") == ["Expected"] * 2
    assert url in library.client.get(url_of("purchase-orders", library.order_of(line))).text


def test_a_longer_order_takes_no_more_queries(library):
    def queries(count):
        url, lines = order_with(library, *[{"copies": 1}] * count)
        typed = scans([library.pieces(line)[0] for line in lines], *(line["id"] for line in lines))
        with CaptureQueriesContext(connection) as asked:
            page = submit(library.client, url, typed | {f"paid-{line['id']}-physical": "11" for line in lines})
        assert f"{count} pieces are now received" in words(page)
        return len(asked)

    assert queries(7) - queries(2) < 5


def test_a_units_order_is_not_at_the_desk(api, library, client, make_user):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    line = library.opened(order=order)
    api.update("titles", title_of(api, line), acqUnitIds=[])
    api.update("po-lines", line, requester="Dr Ito")
    client.force_login(make_user("desk", "Receiving"))
    assert client.get(DESK, {"order": order["id"]}).status_code == 404
    assert "Dr Ito" not in client.get(library.desk_url(line)).text


@pytest.mark.parametrize("scanned", [ISBN, f"{ISBN}51299", "0-306-40615-2", "9770317847001"])
def test_a_publishers_barcode_is_asked_about(library, workflow, scanned):
    line = library.opened(details={"productIds": [{"productId": ISBN}]})
    with asked("productNumber in barcode"):
        workflow.edit("pieces", library.pieces(line)[0], {"barcode": scanned})
    with asked("productNumber in barcode") as question:
        workflow.receive(library.pieces(line), barcodes=["0198526636", scanned])
    workflow.agree_to(question)
    workflow.receive(library.pieces(line), barcodes=["0198526636", scanned])
    assert library.pieces(line, "barcode") == ["0198526636", scanned]


def test_the_desk_marks_a_publishers_barcode_and_takes_it_once_confirmed(library):
    line = library.opened()
    url = library.desk_url(line)
    page = submit(library.client, url, scans(library.pieces(line), "A1", ISBN))
    assert (faulty(page), library.pieces(line, "barcode")) == ([ISBN], [None, None])
    (question,) = re.findall(r'name="_seen" value="(barcode[^"]*)"', page.text)
    submit(library.client, url, {"step": "receive", "_seen": question.replace("&#x27;", "'")}, opened=page)
    assert library.pieces(line, "barcode") == ["A1", ISBN]


def test_an_extra_copy_is_pointed_out_and_a_supplement_is_not(library):
    line = library.opened(1)
    assert "but only" not in library.desk(line, "receive", library.pieces(line))
    url = f"{library.desk_url(line)}&add="
    assert "but only" not in words(submit(library.client, f"{url}supplement", {"displaySummary": "Map"}))
    assert "have come, but only 1 was ordered" in words(submit(library.client, f"{url}piece", {"barcode": "X2"}))
    submit(library.client, f"{url}supplement", {"receivedDate": ""})
    assert library.pieces(line, "receivingStatus") == ["Received"] * 3 + ["Expected"]


def test_a_package_gets_a_title_and_its_issues_count_alone(library):
    line = library.opened(1, isPackage=True, checkinItems=True)
    assert f"?package={line['id']}" in library.client.get(DESK, {"order": line["purchaseOrderId"]}).text
    submit(library.client, f"{DESK}?package={line['id']}", {"title": "Tides", "number": ISBN})
    url = library.client.get(DESK, {"q": ISBN})["Location"] + "&add=piece"
    said = [words(submit(library.client, url, {"enumeration": issue})) for issue in ("no. 1", "no. 2", "no. 2")]
    assert ["2 copies of no. 2" in text for text in said] == [False, False, True]


def test_a_serial_starts_near_today_and_keeps_its_sequence(api, library, workflow, make_user):
    line = library.opened(1, checkinItems=True, titleOrPackage="Tides")
    workflow.add_run(line, day(-75), "Weekly", 14, first_number=1)
    issues, client = library.pieces(line), library.client

    def listed(**asked):
        return [piece.enumeration for piece in client.get(url_of("pieces"), asked).context["listing"].page]

    assert listed() == [one["enumeration"] for one in issues]
    assert client.get(library.desk_url(line)).context["start"].enumeration == "no. 12"
    (entry,) = client.get(DESK, {"order": line["purchaseOrderId"]}).context["awaited"]
    assert [row.piece.enumeration for row in entry["rows"]] == ["no. 12"]
    for issue in issues[1], issues[9]:
        workflow.receive([issue])
    assert listed(q="tides") == [one["enumeration"] for one in issues]
    assert listed(q="id=* sortBy sequenceNumber/sort.descending")[0] == "no. 14"
    assert [row.piece.sequence_number for row in client.get(library.desk_url(line)).context["settled"]] == [2, 10]

    people = [str(make_user(name).pk) for name in ("Zoe", "Abe")]
    add(api, "routing-lists", poLineId=line["id"], userIds=people)
    assert "Routing slip" in client.get(library.desk_url(line)).text
    slip = library.read("pieces", None, "slip", title=issues[1]["titleId"], piece=issues[1]["id"])
    assert ("1 Zoe 2 Abe" in slip, "no. 2," in slip, f"Received {day(0)}" in slip) == (True, True, True)


def test_claims_count_as_people_do(api, library):
    order = add(api, "purchase-orders", poNumber="77", workflowStatus="Open")
    for number in 10, 2:
        line = library.line(order=order, poLineNumber=f"77-{number}", receiptStatus="Awaiting Receipt", **CLAIMED)
        for issue in 11, 2, 10, 1:
            api.create("pieces", piece_on(api, line, enumeration=f"no. {issue}", receiptDate="2020-03-01T00:00:00Z"))
    asked, ticked = f"?vendor={order['vendor']}", [piece["id"] for piece in api.rows("pieces")]
    page = library.client.get(url_of("pieces", page="claims") + asked)
    letter = words(library.client.post(url_of("pieces", page="letter") + asked, {"_selected_action": ticked}))
    for text in words(page), letter:
        assert re.findall(r"no\. (\d+)", text) == ["1", "2", "10", "11"] * 2
        assert text.index("77-2") < text.index("77-10")
    assert "Expected 2020-03-01" in letter
    for task, response in ("Claims", page), ("Receiving desk", library.client.get(DESK)):
        assert task in (bar := re.search(r"<h1.*?</h1>", response.text, re.DOTALL)[0])
        assert "Pieces" not in bar


def test_a_scan_goes_to_the_one_title_that_is_awaited(library):
    book = {"titleOrPackage": "Harbours", "details": {"productIds": [{"productId": "9780306406157"}]}}
    library.line(poLineNumber="1-1", **book)
    awaited, desk = library.opened(poLineNumber="2-1", **book), url_of("pieces", page="receive")
    assert library.client.get(desk, {"q": "9780306406157"}).url == library.desk_url(awaited)
    listed = words(library.client.get(desk, {"q": "harbours"}))
    assert listed.index("Awaiting Receipt") < listed.index("Pending")
    library.opened(**book)
    assert library.client.get(desk, {"q": "9780306406157"}).status_code == 200


def test_a_file_says_when_more_copies_come_than_were_ordered(library, workflow, load):
    line = library.opened(1)
    workflow.receive(library.pieces(line))
    extra = {key: library.pieces(line)[0][key] for key in ("poLineId", "titleId", "format", "receivingStatus")}
    assert "but only 1 was ordered" in load(
        "pieces.jsonl", json.dumps(extra | {"barcode": "X2"}), "--resource", "pieces"
    )
