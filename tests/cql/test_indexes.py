"""Searches that must use an index do, and no index changes an answer."""

from dataclasses import replace

import pytest
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.cql.conditions import match
from folio_storage.cql.fields import known_fields
from folio_storage.cql.search import Search
from folio_storage.cql.tree import Clause
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from orders.models import PoLine, PurchaseOrder, Title
from orders.models.order_numbers import COUNTED_PART
from tests.support.api import new_id
from tests.support.samples import add

ID, OTHER = "0a0a0a0a-0000-4000-8000-000000000000", "1b1b1b1b-0000-4000-8000-000000000000"


@pytest.mark.parametrize(
    ("name", "query", "indexes"),
    [
        ("pieces", f"poLineId==({ID} or {OTHER})", "orders_piece_po_line_id"),
        ("pieces", 'barcode=="B1"', "piece_barcode"),
        ("pieces", "barcode==B1*", "piece_barcode"),
        ("pieces", f"itemId=={ID}", "piece_item"),
        ("pieces", "caption=atlas", "piece_summary_words"),
        ("pieces", "receivingStatus==late", "piece_status"),
        ("purchase-orders", "poNumber==110042", "order_number"),
        ("purchase-orders", f"acqUnitIds={ID}", "order_units"),
        ("po-lines", 'keyword all "oak tab*"', "line_keywords"),
        ("po-lines", "keyword all 0-306-40615-2", "line_keywords line_product_numbers"),
        ("po-lines", "customText=oak", "line_custom_words"),
        ("purchase-orders", "customText=oak", "order_custom_words"),
        (
            "po-lines",
            'contributors=="*oak*" or titleOrPackage=="*oak*" or physical.volumes=="*oak*" or productIds="oak*"',
            "line_contributor_words line_title_words line_volume_words line_product_words",
        ),
        (
            "titles",
            'title="oak" or poLine.titleOrPackage="oak" or productIds="oak" or purchaseOrder.poNumber=="oak"',
            "title_words line_title_words title_product_words order_number",
        ),
    ],
)
def test_the_plan_uses_its_indexes(db, name, query, indexes):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
    plan = Search(registry.resources[name], SYSTEM).records(query).order_by().values("id").explain()
    assert [index for index in indexes.split() if f"Index Scan on {index}" not in plan] == [], plan


def test_the_counter_and_inventorys_messages_have_their_indexes(db):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    numbered = PurchaseOrder.objects.alias(counted=COUNTED_PART).filter(counted__range=(10_000, 15_000))
    assert "order_counted_number" in numbered.explain()
    assert "line_locations" in PoLine.objects.filter(locations__contains=[{"holdingId": ID}]).explain()


def test_sorting_by_title_walks_its_index(db):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_sort = off")
    assert (
        "title_title"
        in Search(registry.resources["titles"], SYSTEM).records("cql.allRecords=1 sortBy title")[:30].explain()
    )


def test_an_index_changes_no_answer(api):
    long = " ".join(new_id() for _ in range(300))
    package = add(api, "po-lines", isPackage=True)
    for text in (
        "ab",
        "Aß-b é",
        "b|a  ba",
        "ass be ab",
        "e\u0301 ß",
        f"abe {long} bass",
        "",
        "ab'a beʾab",
        "ab港湾の ab\u00adأَ",
    ):
        api.create("titles", title=text, poLineId=package["id"])
    indexed = known_fields(registry.resources["titles"])["title"]
    plain = replace(indexed, has_text_index=False, has_word_index=False)
    parts = st.lists(
        st.sampled_from(["a", "ab", "abe", "ass", "bass", "b|a", "* ", "be", *"ßÉ- 'ʾ港湾اأ"]), max_size=3
    ).map("".join)

    @given(
        st.lists(
            st.tuples(st.sampled_from(["=", "all", "any", "==", "<>"]), parts, st.booleans()), min_size=8, max_size=8
        )
    )
    def agree(clauses):
        for relation, term, is_within in clauses:
            clause = Clause("title", relation, f"*{term}*" if is_within and relation in ("==", "<>") else term)
            assert set(Title.objects.filter(match(indexed, clause))) == set(Title.objects.filter(match(plain, clause)))

    agree()
