"""Has the release in this checkout store a varied library, and keeps its backup and its answers.

Run it as `python -m tests.releases.record NUMBER`.
"""

# The tests' support code imports models, so Django is set up first.
# ruff: noqa: E402

import argparse
import json
import os
import re
import tempfile
from datetime import date, timedelta
from decimal import Decimal

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from acquisitions.models import Fund
from folio_storage.staff.parts import page_url
from tests.releases.support import (
    TIME_ZONE,
    Recording,
    all_names,
    all_records,
    edit,
    fund_figures,
    migration_digests,
    staff_pages,
)
from tests.support.api import new_id
from tests.support.custom_fields import LINE, SELECT, define
from tests.support.pages import submit, url_of
from tests.support.samples import add, piece_on, title_of
from tests.support.servers import PASSWORD, Installation, RemoteApi

STAFF_PASSWORD = "harbour-lantern-7305"
EDITED_FIELDS = {
    "names": "name",
    "units": "description",
    "memberships": "userId",
    "acquisition-methods": "value",
    "instance-relationship-types": "name",
    "purchase-orders": "assignedTo",
    "po-lines": "publisher",
    "titles": "publisher",
    "pieces": "comment",
    "eresources": "license",
    "order-invoice-relns": "invoiceId",
    "routing-lists": "notes",
    "prefixes": "description",
    "suffixes": "description",
    "reasons-for-closure": "reason",
    "order-template-categories": "name",
    "order-templates": "templateName",
    "settings": "value",
    "export-history": "jobName",
    "batch-tracking": "processedCount",
    "organizations": "description",
    "funds": "description",
    "fiscal-years": "description",
    "budgets": "name",
    "locations": "description",
    "material-types": "name",
}


def id_in(page):
    """That of the record whose page a form led to."""
    found = re.search(r"[0-9a-f-]{36}", page.url.path)
    assert found, f"the form at {page.url.path} was refused"
    return found[0]


def add_name(pages, kind, name):
    page = submit(pages, url_of("names", page="add"), {"kind": kind, "name": name, "_continue": "1"})
    return id_in(page)


def add_user(pages, username, group):
    url = "/admin/accounts/user/add/"
    form = pages.get(url)
    (group_id,) = re.findall(rf'value="(\d+)">{group}<', form.text)
    typed = {"username": username, "password1": STAFF_PASSWORD, "password2": STAFF_PASSWORD, "groups": group_id}
    return id_in(submit(pages, url, typed, opened=form))


def add_staff_orders(api, pages, prefix):
    vendor, shelf = add_name(pages, "vendor", "Søndergård & Fils"), add_name(pages, "location", "Map room")

    def open_order(number, typed_line, order_type="One-Time"):
        typed = {"poNumber": prefix + number, "vendor": vendor, "orderType": order_type}
        submit(pages, url_of("purchase-orders", page="add"), typed)
        (order,) = api.rows("purchase-orders", f"poNumber=={prefix}{number}")
        submit(pages, f"{url_of('po-lines', page='add')}?purchaseOrderId={order['id']}", typed_line)
        assert "The order is open" in pages.post(url_of("purchase-orders", order, "open")).text
        (line,) = api.rows("po-lines", f"purchaseOrderId=={order['id']}")
        return order, line

    def at_desk(line, typed):
        return pages.post(f"{url_of('pieces', page='receive')}?title={title_of(api, line)['id']}", typed).text

    copies = {"titleOrPackage": "Atlas of estuaries", "cost.listUnitPrice": "19.99", "cost.quantityPhysical": "3"}
    copies |= {"locations": ["n"], "locations-n-locationId": shelf, "locations-n-quantityPhysical": "3"}
    _, line = open_order("OPEN", copies | {"physical.expectedReceiptDate": "2027-03-01"})
    first, _, _ = api.rows("pieces", f"poLineId=={line['id']} sortBy sequenceNumber")
    at_desk(line, {"step": "receive", "_selected_action": first["id"], f"barcode-{first['id']}": "0039000001"})
    assert api.get(f"pieces/{first['id']}")["receivingStatus"] == "Received"

    part_paid = {"titleOrPackage": "Lighthouse keeping", "cost.listUnitPrice": "40", "paymentStatus": "Partially Paid"}
    order, line = open_order("CANCELLED", part_paid)
    assert line["paymentStatus"] == "Partially Paid"
    (reason,) = api.rows("reasons-for-closure", "reason==Cancelled")
    assert "is closed" in submit(pages, url_of("purchase-orders", order, "close"), {"reason": reason["id"]}).text

    online = {"titleOrPackage": "Sea charts online", "orderFormat": "Electronic Resource", "cost.listUnitPrice": "300"}
    _, line = open_order("ONLINE", online | {"eresource.trial": "on"})
    assert line["eresource"]["trial"]
    assert api.rows("eresources", f"po_line_id=={line['id']}")

    serial = {"titleOrPackage": "Coastal monthly", "cost.listUnitPrice": "120", "checkinItems": "on"}
    _, line = open_order("SERIAL", serial, "Ongoing")
    run = {"step": "run", "first": "2027-01-01", "frequency": "Monthly", "count": 6, "first_number": 1}
    assert "Added 6" in at_desk(line, run)


def add_odd_records(api):
    custom = {"shelf": ["opt_1", "opt_2"], "note": "Zwei\nZeilen, 二行", "copies": 5, "gift": False}
    order = add(api, "purchase-orders", customFields=custom)
    cost = {"currency": "EUR", "listUnitPrice": Decimal("0.10000000000000000001")}
    line = add(api, "po-lines", purchaseOrderId=order["id"], customFields=custom, cost=cost)
    # A v3.1 piece's line need not be stored here.
    for line_id in line["id"], new_id():
        api.create("pieces", poLineId=line_id, format="Other", caption="Folded map", receivedDate="2019-05-06T07:08Z")


def add_protected_records(api, pages):
    unit = add(api, "units", name="Manuscripts", protectRead=True)
    add(api, "memberships", userId=add_user(pages, "member", "Receiving"), acquisitionsUnitId=unit["id"])
    add_user(pages, "outsider", "Acquisitions")
    order = add(api, "purchase-orders", acqUnitIds=[unit["id"]])
    line = add(api, "po-lines", purchaseOrderId=order["id"])
    piece = api.create("pieces", piece_on(api, line))
    return {"purchase-orders": order["id"], "po-lines": line["id"], "titles": piece["titleId"], "pieces": piece["id"]}


def add_edited_records(api, pages):
    """One of each resource, so that no table of history is empty when it is migrated."""
    edited = {}
    for resource, field in EDITED_FIELDS.items():
        record_id = add_name(pages, "fund", "Bequests") if resource == "names" else add(api, resource)["id"]
        former, latest = (edit(api, pages, resource, record_id, field) for _ in range(2))
        edited[resource] = {"id": record_id, "field": field, "former": former, "latest": latest}
    return edited


def add_deleted_line(api):
    line = add(api, "po-lines", titleOrPackage="Withdrawn almanac")
    pieces = [api.create("pieces", piece_on(api, line, copyNumber=number)) for number in ("c.1", "c.2")]
    deleted = {"po-lines": [line], "titles": [title_of(api, line)], "pieces": pieces}
    api.expect(204, "DELETE", f"po-lines/{line['id']}")
    return deleted


def add_opened_line(api, pages, number, vendor, order=None, copies=2, price="12.50", **fields):
    order = add(api, "purchase-orders", poNumber=number, vendor=vendor["id"], **order or {})
    cost = {"currency": "USD", "listUnitPrice": Decimal(price), "quantityPhysical": copies} | fields.pop("cost", {})
    line = add(api, "po-lines", purchaseOrderId=order["id"], poLineNumber=f"{number}-1", cost=cost, **fields)
    opened = pages.post(url_of("purchase-orders", order, "open"))
    assert "The order is open" in opened.text
    return order, api.get(f"po-lines/{line['id']}")


def receive_one(api, pages, line, **typed):
    piece, *_ = api.rows("pieces", f"poLineId=={line['id']} and receivingStatus==Expected")
    url = f"{url_of('pieces', page='receive')}?title={piece['titleId']}"
    pages.post(url, {"step": "receive", "_selected_action": piece["id"]} | typed)
    assert api.get(f"pieces/{piece['id']}")["receivingStatus"] == "Received"


def add_sent_orders(api, pages, prefix):
    """One that is as it was sent, and one for each way in which an order can change afterwards."""
    vendor = add(api, "organizations", name="Fjord Books", aliases=[{"value": "Fjordbøker"}])
    (reason,) = api.rows("reasons-for-closure", "reason==Cancelled")

    def sent(number, **fields):
        order, line = add_opened_line(api, pages, prefix + number, vendor, **fields)
        url = url_of("purchase-orders", order, "send")
        composed = submit(pages, url, {"step": "compose"})
        assert "Marked as sent" in submit(pages, url, {"step": "went"}, opened=composed).text
        return order, line

    _, line = sent("SENT")
    submit(pages, url_of("po-lines", line), {"description": "Not in any letter"})
    _, line = sent("MORE")
    submit(pages, url_of("po-lines", line), {"cost.quantityPhysical": "5"})
    order, _ = sent("ADDED")
    add(api, "po-lines", purchaseOrderId=order["id"], titleOrPackage="An afterthought")
    _, line = sent("DROPPED")
    submit(pages, url_of("po-lines", line, "cancel"), {"reason": reason["id"], "note": "Out of print"})
    _, line = sent("PAID")
    receive_one(api, pages, line, **{"paid-physical": "13.10"})

    order, line = sent(
        "CLAIMED", claimingActive=True, claimingInterval=1, physical={"expectedReceiptDate": "2026-01-05"}
    )
    url = f"{url_of('pieces', page='send')}?vendor={vendor['id']}"
    ticked = {"_selected_action": [piece["id"] for piece in api.rows("pieces", f"poLineId=={line['id']}")]}
    composed = submit(pages, url, {"step": "compose", "note": "Any news?"}, opened=pages.post(url, ticked))
    assert "2 marked" in submit(pages, url, {"step": "went"}, opened=composed).text


def add_carried_over_year(api, pages, prefix):
    """Lines that are part received when a new year takes them over, and a subscription that is renewed into it."""
    year, *_ = api.rows("fiscal-years", 'periodEnd="" sortBy periodEnd/sort.descending')
    vendor = add(api, "organizations", name="Ström Verlag")
    maps, gifts = (add(api, "funds", name=name) for name in ("Sea charts", "Gifts in memory"))
    add(api, "budgets", fundId=maps["id"], fiscalYearId=year["id"], initialAllocation=5000, netTransfers=-250)
    shares = [{"fundId": maps["id"], "value": Decimal("66.67")}, {"fundId": gifts["id"], "value": Decimal("33.33")}]

    _, line = add_opened_line(api, pages, f"{prefix}SPLIT", vendor, copies=3, price="10.01", fundDistribution=shares)
    receive_one(api, pages, line, **{"paid-physical": "11"})
    in_euros = {"currency": "EUR", "exchangeRate": Decimal("1.085"), "discount": 15}
    _, foreign = add_opened_line(api, pages, f"{prefix}EUROS", vendor, cost=in_euros, fundDistribution=shares)
    add_opened_line(api, pages, f"{prefix}NORATE", vendor, cost={"currency": "SEK"}, fundDistribution=shares)
    last_day = date.fromisoformat(year["periodEnd"][:10])
    term = {"orderType": "Ongoing", "ongoing": {"isSubscription": True, "renewalDate": str(last_day + timedelta(10))}}
    order, serial = add_opened_line(api, pages, f"{prefix}TERM", vendor, term, 1, "240", fundDistribution=shares)
    receive_one(api, pages, serial)

    said = submit(pages, page_url(Fund, "new-year"), {"allocations": "on", "orders": "on"}).text
    assert "Took over" in said
    assert "is renewed" in submit(pages, url_of("purchase-orders", order, "renew")).text
    receive_one(api, pages, foreign)


def add_custom_fields(api):
    """The key `grant` has belonged to two fields."""
    binding, first = define(api, "Binding", SELECT, LINE), define(api, "Grant")
    line = add(api, "po-lines", customFields={binding["refId"]: "opt_2"})
    order = add(api, "purchase-orders", customFields={"grant": "Herring Fund 12"})
    api.expect(204, "DELETE", f"/custom-fields/{first['id']}")
    define(api, "Grant")
    api.update("purchase-orders", api.get(f"purchase-orders/{order['id']}"), customFields={"grant": "Mackerel Trust"})
    return {"purchase-orders": order["id"], "po-lines": line["id"]}


def add_order_hidden_by_a_program(api):
    """Its units came after its line."""
    line = add(api, "po-lines", titleOrPackage="Minutes of the inquiry")
    piece = api.create("pieces", piece_on(api, line))
    (unit,) = api.rows("units", "name==Manuscripts")
    api.update("purchase-orders", api.get(f"purchase-orders/{line['purchaseOrderId']}"), acqUnitIds=[unit["id"]])
    return {"po-lines": line["id"], "titles": piece["titleId"], "pieces": piece["id"]}


def add_second_tenant(server):
    server.installation.run("tenant", "add", "north")
    with server.signed_in("north") as client:
        api = RemoteApi(client)
        add(api, "units", name="Northern branch")
        add(api, "pieces", barcode="NORTH-1")
        return all_records(api)


def record(number, recording, installation):
    with (
        installation.serving("--demo", "--workers", 1) as server,
        server.signed_in() as client,
        staff_pages(server, "admin", PASSWORD) as pages,
    ):
        api = RemoteApi(client)
        add_staff_orders(api, pages, f"R{number}")
        add_odd_records(api)
        add_sent_orders(api, pages, f"R{number}")
        add_carried_over_year(api, pages, f"R{number}")
        answers = {
            "passwords": {"admin": PASSWORD, "member": STAFF_PASSWORD, "outsider": STAFF_PASSWORD},
            "token": installation.run("token", "create", "admin").strip(),
            "protected": add_protected_records(api, pages),
            "edited": add_edited_records(api, pages),
            "deleted": add_deleted_line(api),
            "custom": add_custom_fields(api),
            "hidden_later": add_order_hidden_by_a_program(api),
            "funds": fund_figures(api, pages),
        }
        answers["records"] = {"diku": all_records(api), "north": add_second_tenant(server)}
        answers["names"] = all_names(installation)
        api.get("po-number")  # No order has this number, so only the counter knows that it is taken.
        recording.folder.mkdir()
        recording.back_up(installation)
        answers["next_order_number"] = int(api.get("po-number")["sequenceNumber"])
    recording.write_answers(answers)
    recording.migrations.write_text(json.dumps(migration_digests(), indent=2) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("number", type=int, help="the number of the release that is checked out")
    number = parser.parse_args().number
    recording = Recording(number)
    if recording.folder.exists():
        parser.error(f"release {number} is recorded already, and later code would not store it as it did")
    with tempfile.TemporaryDirectory() as folder:
        record(number, recording, Installation(folder, is_new=True, TIME_ZONE=TIME_ZONE))


if __name__ == "__main__":
    main()
