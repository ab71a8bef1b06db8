"""Which changes reach the outbox, and what their events say."""

import io
import json
import os
import subprocess
import sys
import uuid
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from folio_storage.records.actor import SYSTEM, SYSTEM_USER_ID
from folio_storage.records.models import OutboxEvent
from orders.services.instances import line_replace_instance
from tests.events.conftest import told
from tests.support.api import new_id, without
from tests.support.library import CLAIMED, Library
from tests.support.pages import submit, url_of
from tests.support.samples import add, piece_on, sample, title_of
from tests.support.servers import ROOT


def test_without_kafka_nothing_is_queued_or_imported(api, settings):
    add(api, "pieces")
    assert not OutboxEvent.objects.exists()
    api.expect(200, "POST", "audit-outbox/process")
    look = "import sys, folio_storage.wsgi, folio_storage.urls; sys.exit('confluent_kafka' in sys.modules)"
    environment = os.environ | {"FOLIO_DATA_DIR": str(settings.FOLIO_DATA_DIR)}
    subprocess.run([sys.executable, "-c", look], cwd=ROOT, env=environment, check=True)


@pytest.mark.parametrize(
    ("resource", "snapshot", "ids", "edit"),
    [
        ("purchase-orders", "orderSnapshot", {"orderId": "id"}, {"notes": ["Rush"]}),
        ("po-lines", "orderLineSnapshot", {"orderId": "purchaseOrderId", "orderLineId": "id"}, {"edition": "2nd"}),
        ("pieces", "pieceSnapshot", {"pieceId": "id"}, {}),
    ],
)
def test_an_event_holds_the_record_as_it_was_stored(api, queued, resource, snapshot, ids, edit):
    made = add(api, resource)
    edited = api.update(resource, made, **edit)
    events = queued()[-2:]
    assert [without(event, "id", "eventDate") for event in events] == [
        {name: record[field] for name, field in ids.items()}
        | {"action": action, "userId": str(api.user.id), "actionDate": record["metadata"]["updatedDate"]}
        | {snapshot: without(record, "metadata")}
        for action, record in (("Create", made), ("Edit", edited))
    ]
    assert events[0]["id"] != events[1]["id"]


def test_the_record_as_it_was_before_is_sent_if_asked_for(api, queued, settings):
    settings.KAFKA = replace(settings.KAFKA, sends_originals=True)
    line = add(api, "po-lines")
    api.update("po-lines", line, edition="2nd")
    assert [event.get("originalOrderLineSnapshot") for event in queued()] == [None, None, without(line, "metadata")]


def test_a_batch_is_announced_whole_or_not_at_all(api, queued):
    piece = piece_on(api, add(api, "po-lines"))
    queued()
    api.expect(400, "POST", "pieces-batch", {"pieces": [piece, piece | {"titleId": new_id()}]})
    assert queued() == []
    pieces = api.create("pieces-batch", {"pieces": [piece, piece]})["pieces"]
    assert told(queued()) == [("Create", piece["id"]) for piece in pieces]


def test_a_change_that_a_later_rule_refuses_leaves_no_event(api, queued):
    line = sample(api, "po-lines", packagePoLineId=new_id())
    queued()
    api.expect(400, "POST", "po-lines", line)
    assert queued() == []


def test_of_deletions_only_a_pieces_own_is_announced(api, queued):
    line = add(api, "po-lines")
    first, _ = (api.create("pieces", piece_on(api, line)) for _ in range(2))
    queued()
    api.update("titles", title_of(api, line), receivingNote="Count the maps")
    api.get("po-line-number", purchaseOrderId=line["purchaseOrderId"])
    for path in f"pieces/{first['id']}", f"po-lines/{line['id']}", f"purchase-orders/{line['purchaseOrderId']}":
        api.expect(204, "DELETE", path)
    (event,) = queued()
    assert (event["action"], event["pieceSnapshot"]) == ("Delete", without(first, "metadata"))


def test_claiming_announces_the_pieces_that_it_makes_late(api, queued):
    line = add(api, "po-lines", **CLAIMED)
    late, _ = (api.create("pieces", piece_on(api, line, receiptDate=f"{year}-01-01")) for year in (2020, 2099))
    queued()
    api.expect(200, "POST", "claiming/process")
    (event,) = queued()
    now = api.get(f"pieces/{late['id']}")
    assert (event["userId"], event["actionDate"]) == (str(SYSTEM_USER_ID), now["metadata"]["updatedDate"])
    assert event["pieceSnapshot"] == without(now, "metadata") | {"receivingStatus": "Late"}


def test_a_new_instance_announces_the_line_and_not_the_pieces_it_moves(api, queued):
    old, new = new_id(), new_id()
    line = add(api, "po-lines", physical={"createInventory": "Instance, Holding"}, locations=[{"holdingId": old}])
    piece = api.create("pieces", piece_on(api, line, holdingId=old))
    queued()
    moves = [{"fromHoldingId": old, "toHoldingId": new}]
    line_replace_instance(uuid.UUID(line["id"]), {"id": new_id(), "title": "Sea charts"}, moves, SYSTEM)
    assert (told(queued()), api.get(f"pieces/{piece['id']}")["holdingId"]) == ([("Edit", line["id"])], new)


def test_work_on_the_pages_is_announced(library, api, admin_client, queued):
    library = Library(api, admin_client)
    line = library.line(copies=1)
    queued()
    library.move(line, "open")
    (piece,) = library.pieces(line)
    opened = {("Edit", line["purchaseOrderId"]), ("Edit", line["id"]), ("Create", piece["id"])}
    assert set(told(queued())) == opened
    library.delete("po-lines", line)
    queued()
    library.restore("po-lines", line)
    assert {("Create", line["id"]), ("Create", piece["id"])} <= set(told(queued()))


def test_a_load_is_announced_from_the_import_page_but_not_from_the_command(api, admin_client, queued, tmp_path):
    (tmp_path / "purchase-orders.json").write_text(json.dumps([{"poNumber": "Quiet1"}]))
    call_command("load", tmp_path, stdout=io.StringIO())
    assert (len(api.rows("purchase-orders")), queued()) == (1, [])
    url, sheet = url_of("purchase-orders", page="import"), SimpleUploadedFile("list.csv", b"poNumber\nHeard1")
    submit(admin_client, url, {"step": "import"}, opened=admin_client.post(url, {"file": sheet}))
    assert [(event["action"], event["orderSnapshot"]["poNumber"]) for event in queued()] == [("Create", "Heard1")]
