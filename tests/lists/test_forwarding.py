"""A merged record's id, name and code lead to the one that stayed."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from folio_storage.records.write import forwarding
from tests.lists.test_merging import press_merge, share, two
from tests.releases.support import staff_pages
from tests.support.budgets import Purse
from tests.support.library import Library, rows, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add
from tests.support.servers import PASSWORD, RemoteApi
from tests.support.workflow import refused


@pytest.fixture
def funds(api):
    return add(api, "funds", name="Books", code="BK"), add(api, "funds", name="Monographs", code="MONO")


def paid_by(line):
    return [(one["fundId"], one["value"]) for one in line["fundDistribution"]]


def test_a_form_that_was_open_during_the_merge_stores_the_survivor(api, library, workflow):
    staying, leaving = two(api, "organizations")
    opened = library.client.get(url := url_of("purchase-orders", page="add"))
    workflow.merge("organizations", staying, leaving)
    submit(library.client, url, {"vendor": leaving["id"]}, opened=opened)
    assert [order["vendor"] for order in api.rows("purchase-orders")] == [staying["id"]]


def test_a_program_that_names_it_gets_the_survivor_however_many_merges_ago(api, library, workflow, funds):
    last = add(api, "funds")
    workflow.merge("funds", *funds)
    workflow.merge("funds", last, funds[0])
    line = library.line(fundDistribution=[share(funds[1], 60, code="MONO"), share(last, 40)])
    assert (paid_by(line), line["fundDistribution"][0]["code"]) == ([(last["id"], 100)], last["code"])
    assert add(api, "budgets", fundId=funds[1]["id"])["fundId"] == last["id"]
    assert paid_by(add(api, "order-templates", fundDistribution=[share(funds[1], 100)])) == [(last["id"], 100)]


def test_a_restored_line_is_paid_by_the_survivor(library, workflow, funds):
    line = library.line(fundDistribution=[share(funds[1], 100)])
    workflow.delete("po-lines", line)
    workflow.merge("funds", *funds)
    workflow.restore("po-lines", line)
    assert paid_by(library.now(line)) == [(funds[0]["id"], 100)]


@pytest.mark.parametrize("called", ["Monographs", "mono"])
def test_its_name_and_code_lead_to_the_survivor(api, library, workflow, funds, load, called):
    workflow.merge("funds", *funds)
    typed = library.type_line(rows("fundDistribution", {"fundId": called}))
    load("books.csv", f"Title,Price,Currency,Fund\nEmma,5,USD,{called}\n")
    (loaded,) = api.rows("po-lines", "titleOrPackage==Emma")
    assert paid_by(typed) == paid_by(loaded) == [(funds[0]["id"], 100)]
    assert library.client.get("/admin/suggestions/fund/", {"q": called}).json()["results"] == [
        {"id": funds[0]["id"], "name": "Books", "code": "BK"}
    ]


def test_its_row_in_a_sheet_neither_adds_it_again_nor_renames_the_survivor(api, workflow, funds, load):
    workflow.merge("funds", *funds)
    load("funds.csv", "Name,Code,Description\nMonographs,MONO,For the stacks\n")
    assert [(fund["name"], fund["code"], fund["description"]) for fund in api.rows("funds")] == [
        ("Books", "BK", "For the stacks")
    ]


def test_its_page_and_its_place_in_history_keep_their_meaning(api, library, workflow):
    staying, leaving = two(api, "organizations")
    order = add(api, "purchase-orders", vendor=leaving["id"])
    workflow.merge("organizations", staying, leaving)
    assert library.client.get(url_of("organizations", leaving))["Location"] == url_of("organizations", staying)
    assert f"Vendor {leaving['name']} {staying['name']}" in library.read("purchase-orders", order, "history")
    for asked in {"vendor": leaving["id"]}, {"q": leaving["name"]}:
        assert order["poNumber"] in library.read("purchase-orders", **asked)


def test_once_restored_it_stands_for_itself_again(api, library, workflow, funds):
    workflow.merge("funds", *funds)
    workflow.restore("funds", funds[1])
    assert paid_by(library.line(fundDistribution=[share(funds[1], 100)])) == [(funds[1]["id"], 100)]


def test_what_was_deleted_meanwhile_is_put_on_no_record(api, library, workflow, funds):
    line = library.line(fundDistribution=[share(funds[1], 100)])
    workflow.delete("po-lines", line)
    workflow.delete("funds", funds[1])
    with refused("deleted in fundDistribution[0].fundId"):
        workflow.restore("po-lines", line)
    with refused("deleted in fundDistribution[0].fundId"):
        workflow.add_line({"fundDistribution": [share(funds[1], 100)]})
    assert api.rows("po-lines") == []


def test_an_allocation_is_not_typed_over_a_colleagues_or_for_a_merged_fund(api, library, workflow):
    books = Purse(api, 100)
    gone = Purse(api, year=books.year, name="Maps")
    url = f"{url_of('funds', page='allocate')}?year={books.year['id']}"
    opened = library.client.get(url)
    workflow.merge("funds", books.fund, gone.fund)
    submit(library.client, url, {books.fund["id"]: "150"})
    asked = submit(library.client, url, {books.fund["id"]: "200", gone.fund["id"]: "30"}, opened=opened)
    assert ("changed this to 150.00" in words(asked), "typed 30 for has been merged" in words(asked)) == (True, True)
    assert [budget["totalFunding"] for budget in api.rows("budgets")] == [150]
    library.client.post(url, Form(asked).values)
    assert [budget["totalFunding"] for budget in api.rows("budgets")] == [200]


def test_a_merge_does_not_pass_an_import_that_has_used_the_record(api, library, workflow, funds, monkeypatch):
    monkeypatch.setattr(forwarding, "WAIT_SECONDS", 0)
    importing = connection.copy()
    with importing.cursor() as cursor:
        cursor.execute("BEGIN")
        cursor.execute(forwarding.HOLD_AND_LOOK_UP, [list(range(forwarding.LOCKS)), "{}"])
        with refused("importUnderWay"):
            workflow.merge("funds", *funds)
        assert "an import" in library.delete("funds", funds[1])
    importing.close()
    assert len(api.rows("funds")) == 2


@pytest.mark.slow
def test_no_order_that_is_written_during_a_merge_keeps_the_dead_id(server):
    with server.signed_in() as client, staff_pages(server, "admin", PASSWORD) as pages, ThreadPoolExecutor(3) as pool:
        api = RemoteApi(client)
        staying, leaving = two(api, "organizations")
        adding = [pool.submit(add, api, "purchase-orders", vendor=leaving["id"]) for _ in range(200)]
        adding[40].result()
        assert "is merged" in press_merge(Library(api, pages), "organizations", staying, leaving)
        assert len([added.result() for added in adding]) == len(api.rows("purchase-orders", f"vendor=={staying['id']}"))
