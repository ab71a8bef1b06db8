"""What holds for every resource's pages."""

import pytest

from folio_storage.records import registry
from tests.support.api import without
from tests.support.pages import submit, url_of
from tests.support.samples import add

MADE_BY_FOLIO = ("order-invoice-relns", "export-history", "batch-tracking")
every_resource = pytest.mark.parametrize("name", registry.served())


@every_resource
def test_a_record_is_listed_found_deleted_and_restored(api, admin_client, name):
    record, other = add(api, name), add(api, name)
    found = admin_client.get(url_of(name), {"q": record["id"]}).text
    assert record["id"] in found
    assert other["id"] not in found
    assert admin_client.get(url_of(name, page="add")).status_code == (403 if name in MADE_BY_FOLIO else 200)
    admin_client.post(url_of(name, record, "delete"), {"confirmed": ""})
    api.expect(404, "GET", f"{name}/{record['id']}")
    assert record["id"] in admin_client.get(url_of(name, page="deleted"), {"q": record["id"]}).text
    admin_client.post(url_of(name, page="deleted"), {"restore": record["id"]})
    assert without(api.get(f"{name}/{record['id']}"), "metadata", "_version") == without(record, "metadata", "_version")
    assert "Deleted by admin through a staff page" in admin_client.get(url_of(name, record, "history")).text


@every_resource
def test_saving_an_untouched_form_changes_nothing(api, admin_client, name):
    record = add(api, name)
    assert "Nothing was changed" in submit(admin_client, url_of(name, record)).text
    assert api.get(f"{name}/{record['id']}") == record


def test_forms_use_the_apis_validation(api, admin_client):
    url = url_of("units", page="add")
    assert "Name is required" in submit(admin_client, url).text
    submit(admin_client, url, {"name": "Café", "protectRead": "on", "protectDelete": []})
    (unit,) = api.rows("units")
    assert (unit["protectRead"], unit["protectUpdate"], unit["protectDelete"]) == (True, True, False)
    assert "Name “CAFE” is already used by another" in submit(admin_client, url, {"name": "CAFE"}).text


def test_a_units_page_lists_its_members(api, admin_client, make_user):
    unit = api.create("units", name="Law")
    make_user("ruth")
    submit(admin_client, url_of("memberships", page="add"), {"userId": "Ruth", "acquisitionsUnitId": "law"})
    assert ">ruth</a>" in admin_client.get(url_of("units", unit)).text
    refused = admin_client.post(url_of("units", unit, "delete"), {"confirmed": ""})
    assert "It has 1 membership, which must be deleted first" in refused.text


def test_the_search_box_takes_words_and_cql_and_explains_itself(api, admin_client):
    for name in "Law Library", "Music Library":
        api.create("units", name=name)

    def search(text):
        response = admin_client.get(url_of("units"), {"q": text})
        return [unit.name for unit in response.context["listing"].page], response.text

    assert search("libr la?")[0] == search("name==law*")[0] == ["Law Library"]
    assert "syntax error at column 9" in search("name=law)")[1]
    assert "nearest is &#x27;name&#x27;" in search("nmae=law")[1]


def test_a_reader_sees_a_form_but_cannot_save_it(api, client, make_user):
    unit = add(api, "units")
    client.force_login(make_user("reader", "view_unit"))
    assert 'name="_save"' not in client.get(url_of("units", unit)).text
    assert submit(client, url_of("units", unit), {"name": "Mine"}).status_code == 403


def test_a_domains_own_groups_stand_above_the_shared_ones(admin_client):
    groups = admin_client.get("/admin/").context["sidebar_navigation"]
    assert [group["title"] for group in groups] == [
        "",
        "Ordering",
        "Receiving",
        "Vendors and funds",
        "People",
        "Lists",
        "Used by FOLIO",
    ]
