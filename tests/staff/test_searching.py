"""Search finds what is there, in the search box and in CQL's word relations."""

from importlib import import_module

import pytest
from django.db import connection

from folio_storage.cql.search import Search
from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.staff.base import admin_for
from orders.models import Title
from orders.workflow.lines.on_order import lines_with
from tests.support.pages import url_of
from tests.support.samples import add, piece_on

CHAIN = ("purchase-orders", "po-lines", "titles", "pieces")
WORDS = {
    "Qurʾān studies": ["quran", "qur'an", "Qur’an studies", "qurʾān"],
    "Muʻjam al-ʿArab": ["mujam", "mu`jam", "al arab", "al-'arab"],
    "Parki Gorʹkogo": ["gorkogo", "parki gor'kogo"],
    "The harbour's edge": ["harbours", "harbour", "harbours edge", "harbour´s", "harbour s edge"],
    "Sailors of l'Étang": ["sailor's", "etang", "l'etang"],
    "Schiff\u00adfahrt": ["schifffahrt"],
    "日本の港湾の歴史": ["港湾", "湾", "歴史", "日本の港湾の歴史"],
    "Python入門": ["python", "入門"],
    "대한민국 항구": ["민국"],
    "ประวัติศาสตร์ท่าเรือ": ["ท่าเรือ"],
    "أَخْبَارُ المَوَانِئ": ["اخبار", "أخبار الموانئ", "المواني"],
    "نامه\u200cهای دریا ۱۴۰۲": ["نامههاي", "نامه های", "1402"],
    "סֵפֶר הַתַּנַ״ךְ": ["ספר", "התנך"],
}
NUMBERS = {
    "9780306406157 2nd ed.": ["0306406152", "ISBN 978-0-306-40615-7", "9780306406157 (pbk.)", "978030640615751299"],
    "9990005176 xl print": ["9789990005172", "isbn-13:9789990005172", "978 999 000 517 2 90000"],
    "ISBN-13: 9789990006179": ["9990006172", "ISBN-10 999\u20110006172"],
    "978\u20109990007176": ["9789990007176", "９７８９９９０００７１７６"],
    "ISBN10 0 8044 2957 x ; 979-10-90636-07-1": ["9780804429573", "9791090636071"],
    "978316148410090000": ["316148410X"],
    "0317\u20138471 12 issues": ["03178471", "ISSN 0317-8471", "9770317847001", "977031784700105"],
    "9772434561006 03": ["2434-561x"],
}


@pytest.fixture
def listed(admin_client):
    return lambda name, text: list(admin_client.get(url_of(name), {"q": text}).context["listing"].page)


def found(name, query, column="title"):
    return list(Search(registry.resources[name], SYSTEM).records(query).values_list(column, flat=True))


def boxed(rf, admin_user, text):
    request = rf.get("/")
    request.user = admin_user
    return [title.title for title in admin_for(Title).suggestions(request, text)]


def test_words_are_found_as_people_type_them(api, rf, admin_user):
    package = add(api, "po-lines", isPackage=True)
    for title in WORDS:
        api.create("titles", title=title, poLineId=package["id"])
    for title, typed in ((title, one) for title, spellings in WORDS.items() for one in spellings):
        assert boxed(rf, admin_user, typed) == [title], typed
        for query in f'title all "{typed}"', f'title adj "{typed}"', f'title="{typed}*"':
            assert found("titles", query) == [title], query
    assert found("titles", "title any (quran or 港湾) sortBy title") == ["Qurʾān studies", "日本の港湾の歴史"]
    assert found("titles", 'title=="*港湾の*"') == found("titles", "title=日本の港湾の歴史") == ["日本の港湾の歴史"]
    for query in "title all 湾港", "title=港湾", "title all ʿ*", 'title=="quran studies"', 'title="edge the"':
        assert found("titles", query) == [], query


def test_names_that_search_alike_are_no_duplicates(api):
    for name in "Dean's", "Deans", "أخبار", "اخبار":
        api.create("units", name=name)


def test_a_number_is_found_whatever_stands_beside_it(api, rf, admin_user):
    for stored in NUMBERS:
        add(api, "po-lines", titleOrPackage=f"No. {len(stored)}", details={"productIds": [{"productId": stored}]})
    for stored, typed in ((stored, one) for stored, spellings in NUMBERS.items() for one in spellings):
        title = [f"No. {len(stored)}"]
        assert boxed(rf, admin_user, typed) == found("titles", f'productIds adj "{typed}"') == title, typed
        assert found("po-lines", f'keyword all "{typed}*"', "title_or_package") == title, typed
        assert [line.title_or_package for line in lines_with([typed], SYSTEM)[typed]] == title
    assert len(found("po-lines", 'keyword all "no 0306406152"', "id")) == 1
    assert len(found("po-lines", 'keyword any "0306406152 9990006172"', "id")) == 2
    assert found("po-lines", 'keyword all "other 0306406152"', "id") == []
    assert found("titles", "productIds=0306406152") == []
    assert boxed(rf, admin_user, "productIds=9780306406157 and title=other") == []


@pytest.mark.parametrize("text", ["War 1914-1918", "AB-03178471", "03178471-1 a", "31234000123456", "12345", ""])
def test_other_numbers_are_no_isbn(text):
    assert spellings_of(text) == []


def test_a_title_is_not_taken_for_cql(api, admin_client):
    for title in "Häfen = Ports", "E=mc2", "Winner takes all (2nd ed.)", "Edition = Ausgabe (neu)":
        add(api, "po-lines", titleOrPackage=title)
        listing = admin_client.get(url_of("po-lines"), {"q": title}).context["listing"]
        assert ([line.title_or_package for line in listing.page], listing.problems) == ([title], [])


@pytest.mark.parametrize("name", CHAIN)
def test_authors_vendors_and_custom_text_are_found_in_every_list(api, listed, name):
    for kind in "purchase_order", "po_line":
        api.create("custom-fields", name=kind.partition("_")[0], type="TEXTBOX_SHORT", entityType=kind)
    vendor = add(api, "organizations", name="Quayside Books")
    order = add(api, "purchase-orders", poNumber="HUM4711", vendor=vendor["id"], customFields={"purchase": "Bequest"})
    authors = [{"contributor": "Penhallow, Ida", "contributorNameTypeId": order["id"]}]
    line = add(
        api,
        "po-lines",
        purchaseOrderId=order["id"],
        poLineNumber="HUM4711-1",
        contributors=authors,
        customFields={"po": "Reading\nroom"},
    )
    api.create("pieces", piece_on(api, line))
    api.create("pieces", piece_on(api, add(api, "po-lines")))
    for typed in "penhal", "quayside", "bequest", "room", "hum47":
        assert len(listed(name, typed)) == 1, typed


def test_an_order_without_lines_is_found_by_the_start_of_its_number(api, listed):
    add(api, "purchase-orders", poNumber="HUM4711")
    assert (len(listed("purchase-orders", "hum4")), listed("purchase-orders", "4711")) == (1, [])


def test_the_migration_rebuilds_what_the_former_functions_indexed(api):
    migration = import_module("folio_storage.database.migrations.0002_words_in_any_script")
    with connection.cursor() as cursor:
        cursor.execute(migration.FORMER_FUNCTIONS)
        add(api, "po-lines", titleOrPackage="Qurʾān", details={"productIds": [{"productId": "ISBN-10: 0306406152"}]})
        cursor.execute(migration.FUNCTIONS + migration.REBUILD_INDEXES)
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
    assert found("titles", "title=quran") == found("titles", "productIds=9780306406157*") == ["Qurʾān"]
