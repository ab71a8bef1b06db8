"""An export that is loaded again undoes no later work."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from folio_storage.records import registry
from folio_storage.transfer.reference_data import load_reference_data
from tests.support.api import new_id
from tests.support.pages import Form, url_of
from tests.support.samples import add

WITHOUT_METADATA = {
    "prefixes": "description",
    "suffixes": "description",
    "reasons-for-closure": "reason",
    "order-template-categories": "name",
    "order-templates": "templateDescription",
    "export-history": "jobName",
    "eresources": "user_limit",
    "order-invoice-relns": "invoiceId",
}


def test_every_kind_without_metadata_is_tried():
    assert set(WITHOUT_METADATA) == {name for name, one in registry.resources.items() if not one.wire.has_metadata}


@pytest.mark.parametrize("name", registry.served())
def test_a_deleted_record_is_not_brought_back(api, run, name):
    record = add(api, name)
    run("export", "--resource", name, "--query", f"id=={record['id']}", "--output", f"{name}.jsonl")
    api.expect(204, "DELETE", f"{name}/{record['id']}")
    assert "press Deleted on its list, and then Restore" in run("load", f"{name}.jsonl", fails=True)
    api.expect(404, "GET", f"{name}/{record['id']}")


@pytest.mark.parametrize("suffix", ["csv", "jsonl"])
@pytest.mark.parametrize(("name", "field"), WITHOUT_METADATA.items())
def test_a_record_without_metadata_is_not_reverted(api, run, name, field, suffix):
    record = add(api, name)
    run("export", "--resource", name, "--output", f"{name}.{suffix}")
    later = api.update(name, record, **{field: 77 if field == "user_limit" else new_id()})
    assert "after this was exported" in run("load", f"{name}.{suffix}", fails=True)
    assert api.get(f"{name}/{record['id']}") == later


def test_a_piece_without_a_title_is_neither_reverted_nor_brought_back(api, run):
    piece = api.create("pieces", format="Other", poLineId=new_id(), caption="v. 1")
    run("export", "--resource", "pieces", "--output", "pieces.csv")
    api.update("pieces", piece, caption="v. 2")
    assert "was changed after" in run("load", "pieces.csv", fails=True)
    api.expect(204, "DELETE", f"pieces/{piece['id']}")
    assert "was deleted after" in run("load", "pieces.csv", fails=True)


def test_an_edited_export_loads_unless_it_is_older_than_another_edit(api, run, tmp_path):
    def export_and_rename(name):
        run("export", "--resource", "prefixes", "--output", path := tmp_path / "prefixes.csv")
        path.write_text(path.read_text().replace(api.rows("prefixes")[0]["name"], name))
        return path

    prefix = api.create("prefixes", name="MAP", description="Maps")
    stale = export_and_rename("GEO")
    api.update("prefixes", prefix, description="Atlases")
    assert "after this was exported" in run("load", stale, fails=True)
    assert "1 updated" in run("load", export_and_rename("GEO"))
    assert api.rows("prefixes") == [prefix | {"name": "GEO", "description": "Atlases"}]


def test_a_change_that_leaves_the_metadata_alone_is_not_undone(api, run):
    order = add(api, "purchase-orders")
    run("export", "--resource", "purchase-orders", "--output", "orders.csv")
    api.get("po-line-number", purchaseOrderId=order["id"])
    run("load", "--skip-invalid", "orders.csv")
    assert api.get("po-line-number", purchaseOrderId=order["id"]) == {"sequenceNumbers": ["2"]}


def test_another_installations_older_record_replaces_only_an_untouched_standard_one(api, load):
    load_reference_data()
    untouched, edited = api.rows("acquisition-methods")[:2]
    api.update("acquisition-methods", edited, value="Ours")
    older = "id,value,metadata.createdDate\n{},Theirs,2020-01-01T00:00:00Z\n"
    assert "after this was exported" in load("acquisition-methods.csv", older.format(edited["id"]), fails=True)
    assert "1 updated" in load("acquisition-methods.csv", older.format(untouched["id"]))


def test_a_deleted_standard_record_comes_back_only_on_request(api, run):
    load_reference_data()
    method = f"acquisition-methods/{api.rows('acquisition-methods')[0]['id']}"
    api.expect(204, "DELETE", method)
    load_reference_data()
    api.expect(404, "GET", method)
    run("load_reference_data")
    api.expect(200, "GET", method)


def test_the_import_page_refuses_the_same_rows(api, run, client, make_user, tmp_path):
    deleted, changed = (api.create("prefixes", name=name) for name in ("MAP", "LAW"))
    run("export", "--resource", "prefixes", "--output", "prefixes.csv")
    api.expect(204, "DELETE", f"prefixes/{deleted['id']}")
    later = api.update("prefixes", changed, description="Law library")
    client.force_login(make_user("ruth", "Acquisitions"))
    file = SimpleUploadedFile("prefixes.csv", (tmp_path / "prefixes.csv").read_bytes())
    preview = client.post(url := url_of("prefixes", page="import"), {"file": file})
    assert preview.context["preview"].counts["refused"] == 2
    assert "and then Restore" in preview.text
    client.post(url, Form(preview).values | {"step": "import-good"})
    assert api.rows("prefixes") == [later]
