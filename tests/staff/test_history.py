import json

from django.core.management import call_command

from tests.support.api import new_id, without
from tests.support.custom_fields import define
from tests.support.library import Library
from tests.support.pages import submit, url_of
from tests.support.samples import add, piece_on, title_of


def test_history_says_who_changed_what_and_how(api, admin_client, tmp_path):
    unit = api.update("units", api.create("units", name="Law"), name="Legal")
    (tmp_path / "units.csv").write_text("name,description\nLegal,Upstairs\n")
    call_command("load", tmp_path / "units.csv")
    submit(admin_client, url_of("units", unit), {"protectRead": "on"})
    entries = admin_client.get(url_of("units", unit, "history")).context["entries"]
    assert [(one.who, one.via, [(c.label, c.before, c.after) for c in one.changes]) for one in entries] == [
        ("admin", "a staff page", [("Only members can see", "No", "Yes")]),
        ("system", "a load", [("Description", "", "Upstairs")]),
        ("admin", "the API", [("Name", "Law", "Legal")]),
        ("admin", "", []),
    ]


def test_a_line_comes_back_with_what_went_with_it(api, admin_client, client, make_user):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    line = add(api, "po-lines", purchaseOrderId=order["id"])
    title, kept, removed = title_of(api, line), *(api.create("pieces", piece_on(api, line)) for _ in range(2))
    for url in f"pieces/{removed['id']}", f"po-lines/{line['id']}", f"purchase-orders/{order['id']}":
        api.expect(204, "DELETE", url)
    client.force_login(make_user("outsider", "Acquisitions"))
    for name in "purchase-orders", "po-lines", "titles", "pieces":
        assert client.get(url_of(name, page="deleted")).context["rows"] == []
    assert (
        "Restore that first"
        in admin_client.post(url_of("po-lines", page="deleted"), {"restore": line["id"]}, follow=True).text
    )
    for name, record in ("purchase-orders", order), ("po-lines", line):
        admin_client.post(url_of(name, page="deleted"), {"restore": record["id"]})
    assert [without(one, "metadata") for one in api.rows("titles") + api.rows("pieces")] == [
        without(one, "metadata") for one in (title, kept)
    ]


def test_an_edit_leaves_alone_what_it_did_not_touch(api, admin_client, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    share = {"fundId": new_id(), "encumbrance": new_id(), "value": 100}
    hidden = {
        "instanceId": new_id(),
        "publisher": " Two\r\nlines ",
        "edition": "",
        "customFields": {"n": 5, "deep": {"a": None}},
    }
    line = add(
        api,
        "po-lines",
        fundDistribution=[share],
        physical={"expectedReceiptDate": "2026-03-01T23:30:00.123Z"},
        **hidden,
    )
    submit(admin_client, url_of("po-lines", line), {"fundDistribution-0-value": "50"})
    line["fundDistribution"][0]["value"] = 50
    assert without(api.get(f"po-lines/{line['id']}"), "metadata") == without(line, "metadata")


def test_names_come_from_folios_own_records(api, admin_client, tmp_path):
    vendor, stranger = new_id(), new_id()
    (tmp_path / "export.json").write_text(
        json.dumps({"organizations": [{"id": vendor, "name": "Quay Books", "code": "Q"}]})
    )
    (tmp_path / "orders.csv").write_text(f"poNumber,vendor\n1,quay books\n2,{stranger}\n")
    call_command("load", tmp_path)
    assert api.rows("purchase-orders", "poNumber==1")[0]["vendor"] == vendor
    listed = admin_client.get(url_of("purchase-orders")).text
    assert ("Quay Books" in listed, vendor in listed, stranger in listed) == (True, False, True)


def test_a_restored_title_takes_units_that_its_order_has_gained(api, admin_client):
    line, unit = add(api, "po-lines"), add(api, "units")
    api.expect(204, "DELETE", f"po-lines/{line['id']}")
    api.update("purchase-orders", {"id": line["purchaseOrderId"], "acqUnitIds": [unit["id"]]})
    admin_client.post(url_of("po-lines", page="deleted"), {"restore": line["id"]})
    assert title_of(api, line)["acqUnitIds"] == [unit["id"]]


def test_deleted_memberships_outlive_their_unit(api, admin_client):
    membership = add(api, "memberships")
    for url in f"memberships/{membership['id']}", f"units/{membership['acquisitionsUnitId']}":
        api.expect(204, "DELETE", url)
    assert "Membership of a deleted unit" in admin_client.get(url_of("memberships", page="deleted")).text


def test_an_earlier_version_is_restored_through_the_form_and_its_rules(api, admin_client):
    library = Library(api, admin_client)
    line = library.line(2, publisher="Quay")
    library.edit("po-lines", line, {"publisher": "Gull", "edition": "2nd", "cost.quantityPhysical": "5"})
    library.move(line, "open")
    *_, edited, _ = admin_client.get(url_of("po-lines", line, "history")).context["entries"]
    opened = admin_client.get(edited.restore_url)
    assert library.now(line)["publisher"] == "Gull"

    submit(admin_client, edited.restore_url, opened=opened)
    restored = library.now(line)
    assert (restored["publisher"], restored.get("edition"), len(library.pieces(line))) == ("Quay", None, 2)
    assert restored["receiptStatus"] == "Awaiting Receipt"
    another = url_of("po-lines", library.line())
    assert admin_client.get(f"{another}?{edited.restore_url.partition('?')[2]}").status_code == 404


def test_an_order_is_deleted_and_restored_with_its_lines(api, admin_client):
    library = Library(api, admin_client)
    line = library.opened()
    order, earlier = library.order_of(line), library.line(order=library.order_of(line))
    library.delete("po-lines", earlier)
    pieces = library.pieces(line, "id")
    api.expect(400, "DELETE", f"purchase-orders/{order['id']}")
    library.delete("purchase-orders", order)
    assert api.rows("purchase-orders") == api.rows("po-lines") == api.rows("pieces") == []
    library.restore("purchase-orders", order)
    assert ([one["id"] for one in api.rows("po-lines")], library.pieces(line, "id")) == ([line["id"]], pieces)


def test_a_new_custom_field_does_not_get_the_values_of_a_deleted_one_with_its_key(api, admin_client):
    first = define(api, "Grant")
    order, deleted = (add(api, "purchase-orders", customFields={"grant": "Herring"}) for _ in range(2))
    api.expect(204, "DELETE", f"purchase-orders/{deleted['id']}")
    api.expect(204, "DELETE", f"/custom-fields/{first['id']}")
    assert define(api, "Grant")["refId"] == "grant"
    api.update("purchase-orders", api.get(f"purchase-orders/{order['id']}"), customFields={"grant": "Mackerel"})

    entries = admin_client.get(url_of("purchase-orders", order, "history")).context["entries"]
    changes = [(change.label, change.before, change.after) for entry in entries for change in entry.changes]
    assert changes == [("Grant", "", "Mackerel"), ("Grant (deleted)", "Herring", "")]
    admin_client.post(url_of("purchase-orders", page="deleted"), {"restore": deleted["id"]})
    assert api.get(f"purchase-orders/{deleted['id']}")["customFields"] == {"grant (deleted)": "Herring"}
