"""A vendor's form, the lines that start from its terms, and the orders that it may be sent."""

import json
import re

import pytest

from tests.support.api import new_id
from tests.support.library import day, words
from tests.support.pages import Form, url_of
from tests.support.samples import LINE, PURCHASE, add
from tests.support.workflow import refused

ACCOUNTS = [
    {"accountNo": number, "name": number, "accountStatus": status}
    for number, status in [("OLD", "Inactive"), ("A-1", "Active"), ("A-2", "Active")]
]
TERMS = {"vendorCurrencies": ["GBP"], "discountPercent": 10, "accounts": ACCOUNTS}
TERMS |= {"expectedReceiptInterval": 14, "claimingInterval": 7}
HEADINGS = "order,title,acquisition method,format,source,unit price,cost.quantityPhysical"
USUAL = f"{PURCHASE},Physical resource,User,100,1"


def vendor_with(library, **fields):
    return library.api.create("organizations", {"name": new_id(), "code": new_id(), "status": "Active"} | fields)


def fund_with(library, code, status="Active"):
    return add(library.api, "funds", name=f"Fund {code}", code=code, fundStatus=status)


def order_for(library, vendor, **fields):
    return add(library.api, "purchase-orders", vendor=vendor["id"], **fields)


def terms_on(line):
    cost, account = line["cost"], line.get("vendorDetail", {}).get("vendorAccount")
    return cost["currency"], cost["poLineEstimatedPrice"], account, line["claimingActive"], line.get("claimingInterval")


def due(library, line):
    return library.now(line).get("physical", {}).get("expectedReceiptDate", "")[:10]


def test_a_new_vendor_is_typed_into_the_rows_that_the_form_shows(library):
    typed = {"name": "Mole End Books", "emails-first-value": "orders@mole.example", "addresses-first-city": "Leeds"}
    typed |= {"accounts-first-accountNo": "A-1", "vendorCurrencies-first-value": "gbp", "discountPercent": "12,5"}
    library.add("organizations", typed)
    (vendor,) = library.api.rows("organizations")
    assert (vendor["accounts"], vendor["vendorCurrencies"], vendor["discountPercent"]) == ([ACCOUNTS[1]], ["GBP"], 12.5)
    assert (vendor["emails"], vendor["addresses"]) == ([{"value": "orders@mole.example"}], [{"city": "Leeds"}])
    assert (vendor["phoneNumbers"], vendor["status"], bool(vendor["code"])) == ([], "Active", True)


def test_what_cannot_be_right_of_a_vendor_is_refused(workflow, api):
    typed = {"name": "Mole", "emails": [{"value": "a@b.example, c@d.example"}], "vendorCurrencies": ["quid"]}
    typed |= {"discountPercent": 101, "expectedReceiptInterval": -1, "claimingInterval": 4000}
    typed |= {"addresses": [{"city": "Leeds", "isPrimary": True}, {"city": "York", "isPrimary": True}]}
    with refused(
        "invalidEmail in emails[0].value",
        "unknownCurrency in vendorCurrencies",
        "outOfRange in discountPercent",
        "negative in expectedReceiptInterval",
        "tooLarge in claimingInterval",
        "severalPrimary in addresses",
    ):
        workflow.add("organizations", typed)
    assert api.rows("organizations") == []


def test_the_form_names_the_row_that_is_wrong(library):
    assert "row 1: e-mail" in library.add("organizations", {"name": "Mole", "emails-first-value": "ask Ann"})


def test_saving_a_vendor_from_folio_loses_nothing(library):
    addresses = [{"city": "Leeds", "categories": [new_id()], "language": None}, {"city": "York", "isPrimary": True}]
    accounts = [account | {"libraryEdiCode": "50123", "paymentMethod": "EFT"} for account in ACCOUNTS]
    vendor = vendor_with(
        library, addresses=addresses, accounts=accounts, emails=[{"value": "ask Ann"}], edi={"vendorEdiCode": "7"}
    )
    assert "Nothing was changed" in library.edit("organizations", vendor, {})
    library.edit("organizations", vendor, {"addresses-0-city": "Hull", "accounts-2-notes": "Maps"})
    vendor["addresses"][0]["city"], vendor["accounts"][2]["notes"] = "Hull", "Maps"
    saved, stamps = library.api.get(f"organizations/{vendor['id']}"), {"metadata": None, "_version": None}
    assert saved | stamps == vendor | stamps


def test_a_typed_line_starts_from_its_vendor_unless_that_is_changed_or_cleared(library):
    order = order_for(library, vendor_with(library, **TERMS))
    page = library.client.get(url_of("po-lines", page="add"), {"purchaseOrderId": order["id"]})
    assert ('<option value="A-2">' in page.text, "OLD" in words(page)) == (True, False)
    assert terms_on(library.type_line({}, order)) == ("GBP", 90, "A-1", True, 7)
    cleared = dict.fromkeys(["cost.discount", "vendorDetail.vendorAccount", "claimingActive", "claimingInterval"], "")
    assert terms_on(library.type_line(cleared | {"cost.currency": "EUR"}, order)) == ("EUR", 100, None, False, None)


def test_what_was_left_alone_follows_an_order_that_is_chosen_in_the_form(library):
    order = order_for(library, vendor_with(library, **TERMS))
    typed = {"titleOrPackage": "Tides", "purchaseOrderId": order["id"], "cost.listUnitPrice": "100"}
    said = library.add("po-lines", typed | {"claimingInterval": "3"})
    assert ("The line is in GBP" in said, "has a discount of 10%" in said) == (True, True)
    assert terms_on(library.api.rows("po-lines")[0]) == ("GBP", 90, "A-1", True, 3)


def test_without_the_vendors_currency_it_is_the_orders_and_then_the_librarys(library, workflow, load):
    first, second = (add(library.api, "purchase-orders", poNumber=number) for number in "12")
    assert "is required" in load("po-lines.csv", f"{HEADINGS}\n2,Guessed,{USUAL}\n", fails=True)
    load("library-details.csv", "name,currency\nTown Library,NOK\n")
    library.line(order=first, cost={"currency": "CHF"})
    load("order lines.csv", f"{HEADINGS}\n1,A,{USUAL}\n2,B,{USUAL}\n")
    assert [line["cost"]["currency"] for line in library.api.rows("po-lines", "id=* sortBy titleOrPackage")[:2]] == [
        "CHF",
        "NOK",
    ]
    assert [workflow.add_line({}, order)["cost"]["currency"] for order in (first, second, None)] == [
        "CHF",
        "NOK",
        "NOK",
    ]


def test_a_loaded_line_starts_the_same_and_the_file_wins(library, load):
    order_for(library, vendor_with(library, name="Mole", **TERMS), poNumber="1")
    sheet = (
        f"{HEADINGS},id,cost.discount,currency,claimingActive,cost.poLineEstimatedPrice,receipt status\n"
        f"1,A,{USUAL},{new_id()},,,,,\n1,B,{USUAL},{new_id()},0,EUR,no,,\n"
        f"1,C,{USUAL},{new_id()},,,,100,\n1,D,{USUAL},{new_id()},,,,,Fully Received\n"
    )
    assert load("order lines.csv", sheet).count("for “Mole” that give no discount get its 10%") == 1
    lines = library.api.rows("po-lines", "id=* sortBy titleOrPackage")
    assert list(map(terms_on, lines)) == [
        ("GBP", 90, "A-1", True, 7),
        ("EUR", 100, "A-1", False, 7),
        ("GBP", 100, "A-1", True, 7),
        ("GBP", 100, None, False, None),
    ]
    assert "0 updated, 4 unchanged" in load("order lines.csv", sheet)
    load("order lines.csv", f"id,cost.discount\n{lines[0]['id']},\n")
    assert library.now(lines[0])["cost"]["poLineEstimatedPrice"] == 100


def test_a_json_line_can_be_loaded_again_after_its_order_has_opened(library, workflow, load):
    order, fund = order_for(library, vendor_with(library, **TERMS)), fund_with(library, "MAPS")
    line = LINE | {"id": new_id(), "purchaseOrderId": order["id"], "claimingActive": False}
    line |= {"cost": {"listUnitPrice": 100, "quantityPhysical": 1}, "fundDistribution": [{"fundId": fund["id"]}]}
    load("po-lines.json", json.dumps([line]))
    workflow.open(line)
    assert "0 updated, 1 unchanged" in load("po-lines.json", json.dumps([line]))
    assert (terms_on(library.now(line)), due(library, line)) == (("GBP", 90, "A-1", False, 7), day(14))
    assert library.now(line)["fundDistribution"][0]["code"] == "MAPS"


@pytest.mark.parametrize("way", ["the API", "a copy", "a gateway", "nonsense"])
def test_other_lines_start_from_nothing(library, load, settings, way):
    nonsense = {"discountPercent": 150, "claimingInterval": -1, "expectedReceiptInterval": 2**31 - 1}
    order = order_for(library, vendor_with(library, **(nonsense if way == "nonsense" else TERMS)))
    line = LINE | {"id": new_id(), "purchaseOrderId": order["id"]}
    line |= {"metadata": {"createdDate": "2019-05-01T08:00:00Z"}} if way == "a copy" else {}
    settings.FOLIO_AUTH = "gateway" if way == "a gateway" else "token"
    library.api.create("po-lines", line) if way == "the API" else load("po-lines.json", json.dumps([line]))
    settings.FOLIO_AUTH = "token"
    stored = library.now(line)
    assert ("discount" in stored["cost"], "vendorDetail" in stored, stored["claimingActive"]) == (False, False, False)


def test_the_expected_date_counts_from_each_opening(library, workflow):
    vendor = vendor_with(library, **TERMS)
    order = order_for(library, vendor)
    typed = [{}, {"claimingActive": False}, {"physical.expectedReceiptDate": day(30)}]
    lines = [workflow.add_line(fields, order) for fields in typed]
    assert [due(library, line) for line in lines] == ["", "", day(30)]
    workflow.open(lines[0])
    assert [due(library, line) for line in lines] == [day(14), day(14), day(30)]
    assert library.pieces(lines[0], "receiptDate")[0].startswith(day(14))
    workflow.edit("organizations", vendor, {"expectedReceiptInterval": 5})
    workflow.unopen(lines[0])
    workflow.open(lines[0])
    assert [due(library, line) for line in lines] == [day(5), day(5), day(30)]
    workflow.edit("po-lines", lines[1], {"physical.expectedReceiptDate": None})
    assert due(library, lines[1]) == ""


def test_a_shares_code_follows_its_fund(library, workflow):
    maps, art = fund_with(library, "MAPS"), fund_with(library, "ART")
    line = workflow.add_line({"fundDistribution": [{"fundId": maps["id"], "distributionType": "percentage"}]})
    assert 'type="hidden" name="fundDistribution-0-code"' in library.client.get(url_of("po-lines", line)).text
    (share,) = line["fundDistribution"]
    assert share["code"] == "MAPS"
    for fund_id, code in (art["id"], "ART"), (new_id(), None):
        workflow.edit("po-lines", line, {"fundDistribution": [share | {"fundId": fund_id}]})
        (share,) = library.now(line)["fundDistribution"]
        assert share.get("code") == code


def test_a_new_vendor_brings_its_account_and_leaves_the_prices(library, workflow):
    order = order_for(library, vendor_with(library, **TERMS))
    lines = [workflow.add_line(typed, order) for typed in ({}, {"vendorDetail.vendorAccount": "Mine"})]
    other = vendor_with(library, vendorCurrencies=["EUR"], accounts=[ACCOUNTS[1] | {"accountNo": "B-1"}])
    workflow.edit("purchase-orders", order, {"vendor": other["id"]})
    assert re.fullmatch("1 line .*B-1.*\n2 lines .*EUR, no discount.*", workflow.told)
    assert [terms_on(library.now(line))[:3] for line in lines] == [("GBP", 90, "B-1"), ("GBP", 90, "Mine")]


def test_an_order_opens_only_with_an_active_vendor_and_funds(library, workflow):
    vendor, fund = vendor_with(library, name="Mole", status="Inactive"), fund_with(library, "MAPS", "Frozen")
    share = {"fundId": fund["id"], "distributionType": "percentage", "value": 100}
    line = library.line(order=order_for(library, vendor), fundDistribution=[share])
    with refused("vendorIsInactive", "fundNotActive") as refusal:
        workflow.open(line)
    assert re.search("Mole.*Fund MAPS", str(refusal.value))
    assert library.order_of(line)["workflowStatus"] == "Pending"

    unknown = library.opened(fundDistribution=[share | {"fundId": new_id()}])
    with refused("fundFrozen in fundDistribution[0].fundId"):
        workflow.edit("po-lines", unknown, {"fundDistribution": [share]})

    earlier = library.line(order=order_for(library, vendor, workflowStatus="Open"), fundDistribution=[share])
    workflow.close(earlier, "Complete")
    workflow.reopen(earlier)
    assert library.order_of(earlier)["workflowStatus"] == "Open"


def test_a_vendor_that_a_unit_hides_keeps_its_terms_to_itself(library, make_user, client):
    unit = add(library.api, "units", protectRead=True)
    order = order_for(library, vendor_with(library, acqUnitIds=[unit["id"]], **TERMS))
    client.force_login(make_user("clerk", "view_vendor", "view_purchaseorder", "add_poline"))
    shown = Form(client.get(url_of("po-lines", page="add"), {"purchaseOrderId": order["id"]})).values
    assert [shown[path] for path in ("cost.discount", "vendorDetail.vendorAccount", "claimingInterval")] == [
        [""],
        [""],
        ["7"],
    ]
