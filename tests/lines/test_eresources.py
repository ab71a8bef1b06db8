import pytest

from tests.support.api import new_id
from tests.support.library import day
from tests.support.samples import add
from tests.support.workflow import refused


def eresource_of(library, line):
    (eresource,) = library.api.rows("eresources", f"po_line_id=={line['id']}")
    return eresource


def test_a_line_and_its_eresource_follow_each_other(library, workflow):
    provider, typed = new_id(), {"eresource.trial": True, "eresource.userLimit": "5"}
    line = workflow.add_line({"orderFormat": "Electronic Resource"} | typed)
    eresource = eresource_of(library, line)
    assert (eresource["trial"], eresource["user_limit"]) == (True, 5)
    workflow.edit(
        "eresources", eresource, {"trial": False, "access_provider": provider, "expected_activation": "2031-03-01"}
    )
    terms = library.now(line)["eresource"]
    assert (terms["trial"], terms["accessProvider"]) == (False, provider)
    assert terms["expectedActivation"][:10] == "2031-03-01"
    workflow.edit("po-lines", line, {"eresource.userLimit": "Whole campus", "eresource.accessProvider": None})
    assert {"user_limit", "access_provider"}.isdisjoint(eresource_of(library, line))
    assert library.now(line)["eresource"]["userLimit"] == "Whole campus"
    with refused("notUnique in po_line_id"):
        workflow.add("eresources", {"po_line_id": line["id"]})


def test_two_copies_that_disagree_lose_nothing_when_they_meet(library, workflow):
    line = library.line(orderFormat="Electronic Resource", eresource={"userLimit": "9"})
    add(library.api, "eresources", po_line_id=line["id"], user_limit=None)
    workflow.edit("po-lines", line, {"publisher": "Quay"})
    assert (library.now(line)["eresource"]["trial"], eresource_of(library, line)["user_limit"]) == (True, 9)


@pytest.mark.parametrize("way", ["line", "eresource", "load"])
def test_activating_receives_the_electronic_piece(library, workflow, load, way):
    line = library.online()
    if way == "load":
        assert "1 updated" in load("eresources.csv", f"order line,activated\n{line['id']},yes\n")
    elif way == "line":
        workflow.edit("po-lines", line, {"eresource.activated": True})
    else:
        workflow.edit("eresources", eresource_of(library, line), {"activated": True})
    assert (library.pieces(line, "receivingStatus"), library.statuses(line)[0]) == (["Received"], "Fully Received")
    assert library.now(line)["eresource"]["activated"] is eresource_of(library, line)["activated"] is True


def test_what_was_activated_before_its_order_opened_is_received_with_that(library):
    assert library.statuses(library.online(activated=True))[0] == "Fully Received"


def test_there_is_one_count_for_each_thing_to_do(library, workflow):
    due = {"trial": True, "expectedActivation": day(3)}
    line, cancelled = library.online(**due), library.online(**due)
    workflow.cancel(cancelled)
    library.line(order=library.order_of(line), titleOrPackage="From a program", orderFormat="P/E Mix", eresource=due)
    tiles = library.client.get("/admin/").context["tiles"]
    assert [(tile.key, tile.count) for tile in tiles[-2:]] == [("activations", 2), ("trials", 2)]
    for key in "activations", "trials":
        assert library.listed("eresources", key) == {eresource_of(library, line)["id"]}
        assert "From a program" in library.read("eresources", show=key)


@pytest.mark.parametrize("way", ["workflow", "API"])
def test_an_eresource_goes_and_comes_back_with_its_line(library, workflow, way):
    line = library.online(userLimit="5")
    eresource = eresource_of(library, line)
    if way == "API":
        library.api.expect(204, "DELETE", f"po-lines/{line['id']}")
    else:
        workflow.delete("po-lines", line)
    assert library.api.rows("eresources") == []
    with refused("deleted in po_line_id"):
        workflow.restore("eresources", eresource)
    workflow.restore("po-lines", line)
    assert library.api.rows("eresources") == [eresource]


def test_a_line_that_stops_being_electronic_has_no_eresource(library, workflow):
    workflow.edit("po-lines", library.online(), {"orderFormat": "Physical Resource"})
    assert library.api.rows("eresources") == []
