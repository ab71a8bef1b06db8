"""Records from earlier releases of FOLIO, in files and at a source."""

import json

import pytest

from tests.support.api import new_id
from tests.support.samples import LINE, add

OLD = LINE | {"alerts": [], "reportingCodes": []}
OLDEST = OLD | {
    "acquisitionMethod": "Purchase",
    "vendorDetail": {"refNumber": "A-17", "refNumberType": "Internal vendor number", "instructions": ""},
    "eresource": {"userLimit": 5},
    "reportingCodes": [new_id()],
}


def check_upgraded(line):
    assert line["acquisitionMethod"] == LINE["acquisitionMethod"]
    assert line["eresource"]["userLimit"] == "5"
    assert line["vendorDetail"]["referenceNumbers"] == [
        {"refNumber": "A-17", "refNumberType": "Vendor internal number", "vendorDetailsSource": "OrderLine"}
    ]


def test_a_file_is_warned_of_once_for_each_field_that_held_something(load, api):
    order = {"purchaseOrderId": add(api, "purchase-orders")["id"]}
    lines = [OLDEST | order | {"id": new_id(), "receiptDate": day} for day in ("03/04/2021", "25/04/2021")]
    said = load("po-lines.json", json.dumps(lines))
    assert said.count("po-lines.json: the values in reportingCodes are left out") == 1
    assert "alerts" not in said
    check_upgraded(api.rows("po-lines")[0])
    assert "left out" not in load("po-lines.json", json.dumps(OLD | order | {"id": new_id()}))


@pytest.mark.parametrize("detail", [{"refNumberType": "Ours"}, {"refNumber": "A-17", "referenceNumbers": "B-4"}])
def test_a_reference_that_does_not_fit_is_refused(load, api, detail):
    line = OLD | {"purchaseOrderId": add(api, "purchase-orders")["id"], "vendorDetail": detail}
    assert "field vendorDetail.referenceNumbers" in load("po-lines.json", json.dumps(line), fails=True)


def test_an_older_source_is_copied_and_verified(folio, pull, api):
    order = folio.add("purchase-orders", poNumber="10007")
    for _ in range(5):
        line = folio.add("po-lines", **OLDEST, purchaseOrderId=order["id"])
    title = folio.add("titles", title="Tides", poLineId=line["id"])
    folio.add("pieces", format="Physical", poLineId=line["id"], titleId=title["id"], caption="v. 1")
    for said in pull(), pull("--verify"):
        assert said.count("Warning: /orders-storage/po-lines: the values in reportingCodes") == 1
    check_upgraded(api.rows("po-lines")[0])
    assert api.rows("pieces")[0]["displaySummary"] == "v. 1"


def test_the_api_still_refuses_what_was_dropped(api):
    order = add(api, "purchase-orders")
    with pytest.raises(AssertionError, match="alerts"):
        api.create("po-lines", OLD | {"purchaseOrderId": order["id"]})
