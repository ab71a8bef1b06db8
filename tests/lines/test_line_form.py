"""The short form of a line, order templates, and what a form says when it refuses."""

import pytest

from folio_storage.directory.reference_data import ISBN, ISSN
from tests.support.api import new_id
from tests.support.library import rows, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add

NUMBER = "details.productIds-first-productId"


def new_line_url(order):
    return f"{url_of('po-lines', page='add')}?purchaseOrderId={order['id']}"


@pytest.mark.parametrize(
    ("typed", "kind", "advice"),
    [
        ("978-0-306-40615-7 (pbk.)", ISBN, None),
        ("0306406152", ISBN, None),
        ("0378-5955", ISSN, None),
        ("9780306406158", ISBN, "its check digit is wrong"),
        ("978030640615", None, "count its digits"),
        ("<b>DG 477", None, None),
    ],
)
def test_a_typed_number_gets_its_type_and_is_saved_whatever_it_is(api, admin_client, typed, kind, advice):
    said = words(
        submit(admin_client, new_line_url(add(api, "purchase-orders")), {"titleOrPackage": "A", NUMBER: typed})
    )
    (number,) = api.rows("po-lines")[0]["details"]["productIds"]
    assert (number["productId"], number.get("productIdType")) == (typed, kind)
    assert advice in said if advice else "not a valid" not in said


def test_a_book_that_is_on_order_is_linked_to(library, api, admin_client):
    first = library.line(titleOrPackage="<i>Tides", details={"productIds": [{"productId": "0306406152"}]})
    typed = {"titleOrPackage": "Again", NUMBER: "9780306406157"}
    page = submit(admin_client, new_line_url(add(api, "purchase-orders")), typed).text
    assert f'already on order: <a class="folio-link" href="{url_of("po-lines", first)}"' in page
    assert ("<i>Tides" in page, len(api.rows("po-lines"))) == (False, 2)


def test_a_plain_field_keeps_what_it_hides_and_emptying_it_removes_the_item(library):
    share = {"fundId": new_id(), "distributionType": "percentage", "value": 100, "encumbrance": new_id()}
    line = library.line(fundDistribution=[share], eresource={"userLimit": "3"})
    library.edit("po-lines", line, {"titleOrPackage": "Renamed"})
    assert (library.now(line)["fundDistribution"], library.now(line)["eresource"]["userLimit"]) == ([share], "3")
    library.edit("po-lines", line, {"fundDistribution-0-fundId": ""})
    assert library.now(line)["fundDistribution"] == []


def test_several_items_are_shown_as_rows(library, admin_client):
    names = [{"contributor": name, "contributorNameTypeId": new_id()} for name in "AB"]
    page = admin_client.get(url_of("po-lines", library.line(contributors=names))).text
    assert ("Several authors" in page, "Several funds" in page) == (False, True)


def test_the_next_line_keeps_the_order_fund_location_and_material_type(api, admin_client):
    order, fund, place, kind = add(api, "purchase-orders"), new_id(), new_id(), new_id()
    typed = {"titleOrPackage": "One", "purchaseOrderId": order["id"], "cost.quantityPhysical": "3", "_addanother": ""}
    typed |= {"fundDistribution-first-fundId": fund, "locations-first-locationId": place, "physical.materialType": kind}
    page = submit(admin_client, url_of("po-lines", page="add"), typed)
    submit(admin_client, page.redirect_chain[-1][0], {"titleOrPackage": "Two"}, opened=page)
    (line,) = api.rows("po-lines", "titleOrPackage==Two")
    assert (line["purchaseOrderId"], line["physical"]["materialType"]) == (order["id"], kind)
    assert (line["fundDistribution"][0]["fundId"], line["locations"][0]["locationId"]) == (fund, place)
    assert line["locations"][0]["quantity"] == 1


def test_an_order_is_saved_as_a_template_and_another_starts_from_it(library, api, admin_client):
    order = add(api, "purchase-orders", notes=["By van"], tags={"tagList": ["maps"]})
    funds = [{"fundId": new_id(), "distributionType": "amount", "value": 20}]
    for selector in "AB":
        library.line(order=order, fundDistribution=funds, selector=selector, rush=True)
    assert "Saved the template" in library.press("purchase-orders", order, "template", templateName="Maps")
    assert "“maps” is already used" in library.press("purchase-orders", order, "template", templateName="maps")
    (template,) = api.rows("order-templates")
    assert (template["poTags"], {"selector", "titleOrPackage", "poNumber"} & set(template)) == (order["tags"], set())

    submit(admin_client, f"{url_of('purchase-orders', page='add')}?template={template['id']}")
    (new,) = api.rows("purchase-orders", f"template=={template['id']}")
    assert (new["vendor"], new["notes"], new["tags"]) == (order["vendor"], ["By van"], order["tags"])
    library.add("po-lines", {"titleOrPackage": "Chosen afterwards", "purchaseOrderId": new["id"]})
    for line in library.type_line({}, new), *api.rows("po-lines", "titleOrPackage=afterwards"):
        assert (line["rush"], line["fundDistribution"]) == (
            True,
            [funds[0] | {"distributionType": "percentage", "value": 100}],
        )


def test_what_does_not_fit_in_a_template_is_passed_over(library, api, admin_client):
    held = {"orderType": 7, "vendor": [], "ongoing": "x", "locations": [3, {"locationId": "?"}], "fundDistribution": {}}
    held |= {"orderFormat": "Electronic Resource", "cost": {"currency": "EUR", "discount": "lots"}}
    template = api.create("order-templates", templateName="Odd", **held)
    form = Form(admin_client.get(url_of("purchase-orders", page="add"), {"template": template["id"]}))
    assert form.values["orderType"] == ["One-Time"]
    line = library.type_line({}, add(api, "purchase-orders", template=template["id"]))
    assert (line["cost"]["currency"], line["cost"]["quantityElectronic"], line["locations"]) == ("EUR", 1, [])


def test_templates_keep_to_a_users_rights(api, client, make_user):
    template, order = api.create("order-templates", templateName="Secret", notes=["Hush"]), add(api, "purchase-orders")
    client.force_login(make_user("ann", "view_purchaseorder", "add_purchaseorder"))
    page = client.get(url_of("purchase-orders", page="add"), {"template": template["id"]}).text
    assert ("Secret" in page, "Hush" in page, "_addline" in page) == (False, False, False)
    assert client.post(url_of("purchase-orders", order, "template"), {"templateName": "Mine"}).status_code == 403


def test_a_button_saves_first_and_only_the_pages_own_are_followed(library, admin_client):
    line, vendor = library.line(), new_id()
    order = library.order_of(line)
    url, opening = url_of("purchase-orders", order), url_of("purchase-orders", order, "open")
    submit(admin_client, url, {"poNumber": "no good", "_then": opening})
    assert submit(admin_client, url, {"_then": "/admin/logout/"}).redirect_chain == [(url, 302)]
    assert library.order_of(line)["workflowStatus"] == "Pending"
    submit(admin_client, url, {"vendor": vendor, "_then": opening})
    assert (library.order_of(line)["vendor"], library.order_of(line)["workflowStatus"]) == (vendor, "Open")


def test_a_form_names_all_its_faults_at_once_in_its_own_words(library, api):
    typed = {"titleOrPackage": "", "cost.quantityPhysical": "2.5", "claimingInterval": "99999999999"}
    said = library.type_line(typed | {"cost.currency": "XYZW", "fundDistribution-first-fundId": "Nowhere"})
    for fault in "Title is required", "Copies must be a whole number,", "too large", "Currency must", "Fund must":
        assert fault in said
    assert ("2147483647" in said, api.rows("po-lines")) == (False, [])
    places = rows("locations", *({"locationId": new_id(), "quantityPhysical": 1} for _ in "AB"))
    assert "but the line orders" not in library.type_line({"cost.quantityPhysical": "two"} | places)
    number = add(api, "purchase-orders")["poNumber"]
    assert f"Order number “{number}” is already used by another order." in library.add(
        "purchase-orders", {"poNumber": number}
    )
