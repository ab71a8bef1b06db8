"""Custom fields as named columns, in exports and loads."""

import csv

import pytest

from folio_storage.records.actor import SYSTEM
from folio_storage.records.registry import resources
from folio_storage.transfer.load.loader import load as load_sources
from folio_storage.transfer.load.outcome import Listener
from folio_storage.transfer.source import Row, Source
from tests.support.api import new_id
from tests.support.custom_fields import (
    CHECKBOX,
    DATE,
    HOLDERS,
    LINE,
    LONG,
    RADIO,
    SELECT,
    TICKS,
    define,
    definition,
    holding,
)
from tests.support.samples import add
from tests.transfer.export.test_export import AWKWARD, empty_the_tenant, everything


def values_by_number(api):
    return {order["poNumber"]: order.get("customFields") for order in api.rows("purchase-orders")}


def exported(run, tmp_path, resource="purchase-orders"):
    run("export", "--resource", resource, "--output", "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_sheet_has_names_for_headings_and_labels_for_cells(api, load, run, tmp_path):
    define(api, "Binding", SELECT), define(api, "Extras", TICKS, options=["Map", "CD; DVD", "Index"])
    define(api, "Due back", DATE), define(api, "Gift?", CHECKBOX), define(api, "Codes", isRepeatable=True)
    load(
        "orders.csv",
        "PO number,BINDING,Extras,Due back *,Gift,Codes\n"
        '1,paper,"index, Map",03/04/2026,x,007; b\n2,opt_1,CD; DVD,25/04/2026,no,\n3,,,,,\n',
    )
    assert values_by_number(api) == {
        "1": {"binding": "opt_2", "extras": ["opt_3", "opt_1"], "dueBack": "2026-04-03", "gift": True}
        | {"codes": ["007", "b"]},
        "2": {"binding": "opt_1", "extras": ["opt_2"], "dueBack": "2026-04-25", "gift": False},
        "3": None,
    }
    row = next(row for row in exported(run, tmp_path) if row["poNumber"] == "1")
    headings = "Binding", "Extras", "Due back", "Gift?", "Codes", "customFields"
    assert [row[heading] for heading in headings] == ["Paper", "Index; Map", "2026-04-03", "true", "007; b", ""]
    load("orders.csv", "PO number,Binding,customFields.gift\n2,,yes\n")
    assert values_by_number(api)["2"] == {"extras": ["opt_2"], "dueBack": "2026-04-25", "gift": True}


def test_a_number_is_read_with_its_files_decimal_mark(api, load):
    define(api, "Grant", text="NUMBER")
    spellings = {"1,250": "1.250", "007": "007", "1.250,50": "1250.50", "€2.000": "2000", "(12)": "-12"}
    load("orders.tsv", "PO number\tGrant\n" + "".join(f"{row}\t{cell}\n" for row, cell in enumerate(spellings)))
    assert [values["grant"] for _, values in sorted(values_by_number(api).items())] == list(spellings.values())
    assert "column Grant: is ambiguous" in load("orders.tsv", "PO number\tGrant\n9\t$1.250\n", fails=True)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_numbers_come_back_as_a_program_spelled_them(api, run, tmp_path, kind):
    define(api, "Grant", text="NUMBER")
    for spelling in "1,250", "1.250", "12,50", "1 000.5", "0,500", "007", "1.50":
        holding(api, grant=spelling)
    run("export", "--resource", "purchase-orders", "--output", tmp_path / f"orders.{kind}")
    assert "0 updated, 7 unchanged" in run("load", tmp_path / f"orders.{kind}")


def test_a_wrong_cell_is_named_unless_the_record_holds_it_already(api, load):
    add(api, "purchase-orders", poNumber="1", customFields={"due": "soon"})
    define(api, "Binding", RADIO), define(api, "Due", DATE, required=True)
    said = load("orders.csv", "PO number,Binding,Due\n1,,soon\n2,Silk,soon\n3,,03/04/2026\n", fails=True)
    assert "row 2" not in said
    assert "row 3, column Binding: must be one of 'Cloth', 'Paper', 'Spiral', not 'Silk'" in said
    assert "row 3, column Due: must be a date" in said
    assert "row 4, column Due: is ambiguous" in said
    assert "row 2, column Due: is required" in load("orders.csv", "PO number,Due\n5,\n")
    assert "(nearest: Binding)" in load("orders.csv", "PO number,Bindings\n5,\n", fails=True)


def test_a_heading_that_could_mean_two_things_is_never_guessed(api, load, run, tmp_path):
    for name in "Shelf", "shelf!", "Notes", "#":
        define(api, name)
    assert "could be 'Shelf (customFields.shelf)' or" in load("orders.csv", "PO number,Shelf\n1,A\n", fails=True)
    assert "head it 'Notes (customFields.notes)'" in load("orders.csv", "PO number,Notes\n1,Built in\n")
    assert "Warning" not in load("orders.csv", "PO number,Notes,Notes (customFields.notes)\n1,Built in,Ours\n")
    (row,) = exported(run, tmp_path)
    assert list(row.items())[-4:] == [
        ("Shelf (customFields.shelf)", ""),
        ("shelf! (customFields.shelf_2)", ""),
        ("Notes (customFields.notes)", "Ours"),
        ("# (customFields.customField)", ""),
    ]
    assert row["notes"] == "Built in"


def test_a_templates_own_properties_are_not_taken_for_custom_fields(api, load):
    define(api, "Requester", DATE, LINE)
    load("order-templates.csv", "Name,requester,Requester\nMaps,Ruth,2026-03-01\n")
    (template,) = api.rows("order-templates")
    assert (template["requester"], template["customFields"]) == ("Ruth", {"requester": "2026-03-01"})


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_export_then_load_gives_identical_records(api, run, file_format):
    misfits = [None, 5, True, [], "opt_9", ["opt_1", "opt_1"], "opt_2", {"a": 1}, "25/03/2026", "2026-03-01", "yes"]
    keys = ["text", "long", "several", "day", "box", "one", "ticks", "text_2", "undefined"]
    for value in [*misfits, *AWKWARD, *([text, "b"] for text in AWKWARD[::3])]:
        holding(api, **dict.fromkeys(keys, value))
    for resource in HOLDERS:
        holding(api, resource), add(api, resource)
        holding(api, resource, one="opt_1", text_2="opt_3"), holding(api, resource, ticks="opt_1", box=False, old=1)
    add(api, "order-templates", customFields="none")
    labels = [text for text in AWKWARD if text.strip()]
    for number in range(1, len(labels) + 1):
        holding(api, one=f"opt_{number}", ticks=[f"opt_{number}", "opt_1"])
    define(api, "Text"), define(api, "Long", LONG), define(api, "Several", isRepeatable=True), define(api, "Day", DATE)
    (
        define(api, "Box", CHECKBOX),
        define(api, "=One", SELECT, options=labels),
        define(api, "Ticks", TICKS, options=labels),
    )
    api.update("custom-fields", define(api, "Text", RADIO, LINE), name="Renamed")
    before = everything(api)
    run("export", "--format", file_format, "--output", "all")
    said = run("load", "all")
    assert said.count("0 created, 0 updated") == len(said.splitlines())
    empty_the_tenant()
    assert "Warning" not in run("load", "all")
    assert everything(api) == before


def test_an_edited_cell_wins_over_the_json_beside_it(api, load):
    add(api, "purchase-orders", poNumber="1", customFields={"old": 1, "extras": "opt_1"})
    define(api, "Extras", TICKS)
    for cell, expected in ("Cloth", {"extras": "opt_1"}), ("Paper", {"extras": ["opt_2"]}), ("", {}):
        load("orders.csv", f'Extras,PO number,customFields\n{cell},1,"{{""old"":1,""extras"":""opt_1""}}"\n')
        assert values_by_number(api) == {"1": {"old": 1} | expected}


def test_a_file_that_only_mentions_custom_fields_is_not_taken_for_their_definitions(api, load):
    load("orders with custom fields.csv", "PO number,customFields.shelf\n1,A\n")
    load("orders.json", '{"customFields": {"shelf": ["B"]}, "poNumber": "2"}')
    assert values_by_number(api) == {"1": {"shelf": "A"}, "2": {"shelf": ["B"]}}


def test_a_file_of_definitions_keeps_its_keys(api, load):
    sheet = "Name,Kind,Shown on,Key\nShelf,Short text,Order lines,{}\nGift,Tick box,Orders,\n"
    assert "column Key: must be up to 100 letters" in load("custom-fields.csv", sheet.format("a.b"), fails=True)
    load("custom-fields.csv", sheet.format("gift"))
    assert [(field["name"], field["refId"]) for field in api.rows("custom-fields")] == [
        ("Shelf", "gift"),
        ("Gift", "gift_2"),
    ]


def test_a_copy_is_never_refused_even_without_metadata(api):
    copies = {
        "custom-fields": definition("Полка", refId="", order=9),
        "purchase-orders": {"customFields": {"": 1, "gone": "x"}},
        "order-templates": {"templateName": "Maps", "customFields": {"gone": "x"}},
    }
    sources = [
        Source(name, resources[name], lambda one=one: iter([Row(1, one | {"id": new_id()})]), is_copy=True)
        for name, one in copies.items()
    ]
    assert load_sources(sources, SYSTEM, Listener()).total("created") == 3
    for name, document in copies.items():
        (stored,) = api.rows(name)
        assert stored | document == stored
