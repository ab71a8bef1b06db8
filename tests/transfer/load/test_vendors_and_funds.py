"""Vendors, funds and the like in files."""

import json

from tests.support.api import new_id, without
from tests.support.samples import add, sample

METADATA = {"createdDate": "2020-01-01T00:00:00.000+00:00"}


def codes(api, resource):
    return {record["code"]: record["name"] for record in api.rows(resource)}


def test_names_load_as_records_and_export_as_names(load, run, api, tmp_path):
    sheet = f"id,Kind,Name,Retired\n,vendor,Quay,\n{new_id()},location,Annex,yes\n{new_id()},location,Annex,\n"
    assert "names: 3 created" in load("names.csv", sheet)
    assert "3 unchanged" in load("names.csv", sheet)
    assert codes(api, "organizations") == {"QUAY": "Quay"}
    assert {(place["code"], place["isActive"]) for place in api.rows("locations")} == {
        ("ANNEX", False),
        ("ANNEX-2", True),
    }
    add(api, "funds", name="Maps")
    run("export", "--resource", "names", "--query", "kind==fund", "--output", "out.jsonl")
    assert json.loads((tmp_path / "out.jsonl").read_text())["name"] == "Maps"


def test_a_name_changes_only_what_it_says_and_an_old_one_undoes_nothing(load, run, api):
    fund = add(api, "funds", name="Maps", description="Sheets", fundStatus="Frozen")
    run("export", "--resource", "names", "--output", "old.jsonl")
    assert "0 updated" in run("load", "old.jsonl", "--resource", "names")
    load("names.jsonl", json.dumps({"id": fund["id"], "kind": "fund", "name": "Charts"}))
    assert "1 refused" in run("load", "old.jsonl", "--resource", "names", fails=True)
    (stored,) = api.rows("funds")
    assert [stored[name] for name in ("name", "description", "fundStatus")] == ["Charts", "Sheets", "Frozen"]
    load("names.csv", "Kind,Name,Retired\nFund,charts,yes\n")
    assert [one["fundStatus"] for one in api.rows("funds")] == ["Inactive"]


def test_a_sheet_gives_a_known_name_its_real_code(load, api):
    load("vendors.csv", "Name,Delivery days\nQuay,10\nTern,\n")
    sheet = "Name,Code,emails.1.value\nQuay,QB,a@quay.example\nQuay,QB-EAST,\n"
    assert "1 created, 1 updated" in load("vendors.csv", sheet)
    assert "2 unchanged" in load("vendors.csv", sheet)
    assert codes(api, "organizations") == {"QB": "Quay", "QB-EAST": "Quay", "TERN": "Tern"}
    (quay,) = api.rows("organizations", "code==QB")
    assert (quay["emails"], quay["expectedReceiptInterval"]) == ([{"value": "a@quay.example"}], 10)


def test_a_name_that_two_have_is_not_guessed(load, api):
    for code in "A", "B":
        add(api, "funds", name="Maps", code=code)
    assert "2 funds" in load("funds.csv", "Name,Description\nMaps,Sheets\n", fails=True)
    assert "row 2" in load("funds.csv", "Name\nGlobes\nglobes\n", fails=True)


def test_folios_list_loses_nothing_but_passwords(load, api):
    vendor = sample(
        api, "organizations", id=new_id(), discountPercent=5, edi={"ediFtp": {"password": "hush", "port": 21}}
    )
    listed = json.dumps({"organizations": [vendor], "totalRecords": 1})
    assert "passwords are not stored" in load("list.json", listed)
    assert "1 unchanged" in load("list.json", listed)
    (stored,) = api.rows("organizations")
    assert (stored["edi"], stored | without(vendor, "edi")) == ({"ediFtp": {"port": 21}}, stored)
    assert "names: 0 created, 0 updated, 1 unchanged" in load("list.json", listed, "--resource", "names")


def test_a_made_up_code_gives_way_to_folios_own(load, api):
    first, second = new_id(), new_id()
    load("names.csv", f"id,Kind,Name\n{first},vendor,Quay\n")
    copies = [{"id": second, "name": "Quay East", "code": "QUAY"}, {"id": first, "name": "Quay", "code": "QW"}]
    load("organizations.json", json.dumps([copy | {"status": "Active", "metadata": METADATA} for copy in copies]))
    assert codes(api, "organizations") == {"QUAY": "Quay East", "QW": "Quay"}


def test_codes_stand_for_ids_and_a_files_name_may_mention_vendors(load, api):
    vendor, fund, year = (add(api, name, code="X1") for name in ("organizations", "funds", "fiscal-years"))
    load("orders by vendor.csv", "PO number,Vendor\n77,x1\n")
    assert api.rows("purchase-orders")[0]["vendor"] == vendor["id"]
    for outcome in "1 created", "1 unchanged":
        assert outcome in load("budgets.csv", "Fund,Fiscal year,Allocation\nX1,X1,250.50\n")
    (budget,) = api.rows("budgets")
    assert [budget[name] for name in ("name", "fundId", "fiscalYearId", "allocated")] == [
        "X1-X1",
        fund["id"],
        year["id"],
        250.5,
    ]
