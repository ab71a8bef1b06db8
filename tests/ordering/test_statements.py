"""The statements that daily work takes. They are pinned, so that none comes to be made for each line."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.library import words
from tests.support.pages import url_of
from tests.support.samples import add


def statements(work):
    with CaptureQueriesContext(connection) as captured:
        work()
    return sum("SAVEPOINT" not in query["sql"] and "pg_namespace" not in query["sql"] for query in captured)


@pytest.mark.parametrize("count", [2, 50, pytest.param(500, marks=pytest.mark.slow)])
def test_opening_an_order_and_receiving_it_whole(library, count):
    order = add(library.api, "purchase-orders")
    for _ in range(count):
        library.line(order=order)
    desk = f"{url_of('pieces')}receive/?order={order['id']}"
    opening = statements(lambda: library.client.post(url_of("purchase-orders", order, "open")))
    ticked = {"step": "receive", "_selected_action": [piece["id"] for piece in library.api.rows("pieces", limit=1000)]}
    receiving = statements(lambda: library.client.post(desk, ticked))
    assert f"{2 * count} pieces are now received" in words(library.client.get(desk))
    assert (opening, receiving) == (35, 28)


def test_a_title_follows_its_line_in_two_more(library, monkeypatch):
    monkeypatch.setattr("folio_storage.accounts.tokens.TRUSTED_SECONDS", 600)
    monkeypatch.setattr("folio_storage.accounts.tokens._remembered", {})
    line = library.line()
    assert statements(lambda: library.api.send("PUT", f"po-lines/{line['id']}", line | {"edition": "2nd"})) == 6
    assert [title["edition"] for title in library.api.rows("titles")] == ["2nd"]
