"""What mod-orders reads into the answers that it gets behind a gateway."""

import csv

import pytest
from django.core.management import call_command

from tests.support.api import new_id, without
from tests.support.samples import SAMPLES, add, sample, title_of

VIOLATES = "duplicate key value violates unique constraint"


@pytest.fixture
def module(api, settings):
    settings.FOLIO_AUTH = "gateway"
    return api


def message(response):
    return response.data["errors"][0]["message"] if response.data else response.body


def folded(field, table):
    return f"lower(f_unaccent(jsonb ->> '{field}'::text)) value already exists in table {table}"


@pytest.mark.parametrize(
    ("name", "fields", "words"),
    [
        ("purchase-orders", "poNumber", f'{VIOLATES} "purchase_order_po_number_unique_idx"'),
        ("order-templates", "templateName", folded("templateName", "order_templates")),
        ("routing-lists", "name", folded("name", "routing_list")),
        ("order-template-categories", "name", folded("name", "order_template_categories")),
        ("prefixes", "name", folded("name", "prefixes")),
        ("suffixes", "name", folded("name", "suffixes")),
        ("reasons-for-closure", "reason", folded("reason", "reasons_for_closure")),
        ("units", "name", folded("name", "acquisitions_unit")),
        ("acquisition-methods", "value", folded("value", "acquisition_method")),
        ("settings", "key", "lower(jsonb ->> 'key'::text) value already exists in table settings"),
        ("export-history", "exportJobId", "'exportJobId'::text) value already exists in table export_history"),
        ("order-invoice-relns", "purchaseOrderId invoiceId", "]))) value already exists in table order_invoice_rel"),
    ],
)
def test_a_repeated_value_has_our_words_and_the_databases(module, settings, name, fields, words):
    first, second = add(module, name), add(module, name)
    clash = second | {field: first[field] for field in fields.split()}
    said = message(module.send("PUT", f"{name}/{second['id']}", clash))
    assert words in said
    assert f"{', '.join(fields.split())} value already exists in " in said
    posted = message(module.send("POST", name, without(clash, "id")))
    assert ("uniqueField" if name in ("units", "acquisition-methods") else words) in posted
    settings.FOLIO_AUTH = "token"
    assert words not in message(module.send("PUT", f"{name}/{second['id']}", clash))


def test_a_repeated_id_has_the_databases_words(module):
    said = {
        name: message(module.send("POST", name, sample(module, name, id=add(module, name)["id"]))) for name in SAMPLES
    }
    assert f'{VIOLATES} "purchase_order_pkey"' in said["purchase-orders"]
    assert f'{VIOLATES} "po_line_pkey"' in said["po-lines"]
    assert "id value already exists in table routing_list" in said["routing-lists"]
    assert [name for name, text in said.items() if VIOLATES not in text and "exists in table" not in text] == []
    twice = [sample(module, "pieces", id=new_id())] * 2
    assert f'{VIOLATES} "pieces_pkey"' in module.expect(400, "POST", "pieces-batch", {"pieces": twice}).body


def test_a_stored_piece_without_a_title_is_warned_of(module, settings, caplog, django_capture_on_commit_callbacks):
    old = {"format": "Physical", "poLineId": new_id()}
    with django_capture_on_commit_callbacks(execute=True):
        add(module, "pieces")
        piece = module.create("pieces", old)
        module.expect(400, "POST", "pieces", piece)
        settings.FOLIO_AUTH = "token"
        module.create("pieces", old)
    (warning,) = [record for record in caplog.records if "titleId" in record.message]
    assert (warning.levelname, warning.fields) == ("WARNING", {"tenant": "diku", "piece": piece["id"], "pieces": 1})


def test_the_documented_steps_give_pieces_their_titles(module, tmp_path):
    line, issue, sheet = add(module, "po-lines"), add(module, "titles"), tmp_path / "pieces.csv"
    typed = {line["id"]: {"isBound": "false"}, issue["poLineId"]: {"titleId": issue["id"]}}
    for line_id in typed:
        module.create("pieces", format="Other", caption="v. 1", poLineId=line_id)
    add(module, "pieces")
    call_command("export", resource="pieces", query='id=* not titleId=""', output=sheet)
    rows = [row | typed[row["poLineId"]] for row in csv.DictReader(sheet.read_text("utf-8-sig").splitlines())]
    with sheet.open("w") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    call_command("load", sheet)
    converted = module.rows("pieces", 'displaySummary=="v. 1"')
    assert {piece["titleId"] for piece in converted} == {title_of(module, line)["id"], issue["id"]}
    assert module.rows("pieces", 'id=* not titleId=""') == []
