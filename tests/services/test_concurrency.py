"""Many clients at once, against a real server."""

import contextlib
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.samples import add, piece_on, title_of
from tests.support.servers import RemoteApi


@pytest.fixture
def remote(server):
    with server.signed_in() as client:
        yield RemoteApi(client)


def at_once(calls):
    with ThreadPoolExecutor(8) as pool:
        return list(pool.map(lambda call: call(), calls))


def test_no_number_is_handed_out_twice(remote):
    line = add(remote, "po-lines")
    title = title_of(remote, line)
    for take in (
        lambda: remote.get("po-number")["sequenceNumber"],
        lambda: remote.get("po-line-number", purchaseOrderId=line["purchaseOrderId"])["sequenceNumbers"][0],
        lambda: remote.get(f"titles/{title['id']}/sequence-numbers")["sequenceNumbers"][0],
    ):
        assert len(set(at_once([take] * 40))) == 40


def test_only_one_of_two_writers_of_a_version_wins(remote):
    setting = add(remote, "settings")
    statuses = at_once([lambda: remote.send("PUT", f"settings/{setting['id']}", setting).status_code] * 8)
    assert sorted(statuses) == [204] + [409] * 7


def test_writes_across_the_chain_never_deadlock(server, remote):
    chance = random.Random(7)
    order = add(remote, "purchase-orders")
    claims = {"purchaseOrderId": order["id"], "claimingActive": True, "claimingInterval": 1}
    lines = [add(remote, "po-lines", **claims) for _ in range(3)]
    pieces = [
        remote.create("pieces", piece_on(remote, line, sequenceNumber=number, receiptDate="2020-01-01"))
        for line in lines
        for number in (1, 2, 3)
    ]
    calls = []
    for turn in range(25):
        piece, line = chance.choice(pieces), chance.choice(lines)
        edited = [one | {"edition": str(turn)} for one in chance.sample(lines, 3)]
        calls += [
            ("PUT", "pieces-batch", {"pieces": chance.sample(pieces, 9)}),
            ("PUT", "po-lines-batch", {"poLines": edited, "totalRecords": 3}),
            ("PUT", f"pieces/{piece['id']}", piece | {"sequenceNumber": chance.randint(1, 3)}),
            ("PUT", f"titles/{piece['titleId']}", {"title": "Retitled", "poLineId": piece["poLineId"]}),
            ("PUT", f"purchase-orders/{order['id']}", order),
            ("POST", "pieces", piece_on(remote, line)),
            ("POST", "claiming/process"),
        ]
    calls.insert(-20, ("DELETE", f"po-lines/{lines[0]['id']}"))
    statuses = at_once([lambda call=call: remote.send(*call).status_code for call in calls])
    assert set(statuses) <= {200, 201, 204, 400, 404, 409}
    assert "deadlock" not in (server.installation.data / "postgres.log").read_text()


def test_claiming_leaves_a_piece_that_is_being_edited(server, remote):
    line = add(remote, "po-lines", claimingActive=True, claimingInterval=1)
    edited, idle = (remote.create("pieces", piece_on(remote, line, receiptDate="2020-01-01")) for _ in range(2))
    with contextlib.closing(server.installation.connect()) as editor:
        receive = "UPDATE diku_folio_storage.orders_piece SET receiving_status = 'Received' WHERE id = %s"
        editor.cursor().execute(receive, [edited["id"]])
        remote.expect(200, "POST", "claiming/process")
        editor.commit()
    assert [remote.get(f"pieces/{piece['id']}")["receivingStatus"] for piece in (edited, idle)] == ["Received", "Late"]
