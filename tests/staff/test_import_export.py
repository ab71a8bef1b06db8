from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.api import new_id
from tests.support.pages import submit, url_of
from tests.support.samples import add


def preview(client, resource, content):
    return client.post(url_of(resource, page="import"), {"file": SimpleUploadedFile("list.csv", content.encode())})


def test_an_import_is_previewed_and_then_stored(api, admin_client):
    shown = preview(admin_client, "eresources", "trial,expected activation\nyes,03/04/2026\nmaybe,\n")
    assert "say which with “Dates” below" in shown.text
    assert "Column trial: must be yes or no" in shown.text
    url = url_of("eresources", page="import")
    submit(admin_client, url, {"date_order": "dmy", "step": "import"}, opened=shown)
    assert api.rows("eresources") == []
    submit(admin_client, url, {"date_order": "dmy", "step": "import-good"}, opened=shown)
    assert [row["expected_activation"][:10] for row in api.rows("eresources")] == ["2026-04-03"]


def test_import_and_export_keep_to_the_users_rights(api, client, make_user):
    hidden = add(api, "purchase-orders", acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    client.force_login(make_user("ruth", "Acquisitions"))
    assert preview(client, "units", "name\nMine\n").status_code == 403
    forged = (
        f"poNumber,metadata.createdDate,metadata.createdByUserId,id\nA1,2001-01-01,{new_id()},\nB2,,,{hidden['id']}\n"
    )
    submit(
        client,
        url_of("purchase-orders", page="import"),
        {"step": "import-good"},
        opened=preview(client, "purchase-orders", forged),
    )
    assert api.get(f"purchase-orders/{hidden['id']}") == hidden
    assert api.rows("purchase-orders", "poNumber==A1")[0]["metadata"]["createdByUsername"] == "ruth"
    add(api, "purchase-orders", poNumber="C3")
    for route, column, heading in ("lossless/csv/", 1, "poNumber"), ("export/csv/", 0, "Order number"):
        exported = client.get(url_of("purchase-orders") + route, {"q": "poNumber<>C3"}).getvalue().decode("utf-8-sig")
        assert [line.split(",")[column] for line in exported.splitlines()] == [heading, "A1"]
