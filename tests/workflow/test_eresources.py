import pytest

from tests.support.api import new_id
from tests.support.library import day
from tests.support.samples import add


def eresource_of(library, line):
    (eresource,) = library.api.rows("eresources", f"po_line_id=={line['id']}")
    return eresource


def test_a_line_and_its_eresource_follow_each_other(library):
    provider, typed = new_id(), {"eresource.trial": "on", "eresource.userLimit": "5"}
    line = library.type_line({"orderFormat": "Electronic Resource"} | typed)
    eresource = eresource_of(library, line)
    assert (eresource["trial"], eresource["user_limit"]) == (True, 5)
    library.edit(
        "eresources", eresource, {"trial": [], "access_provider": provider, "expected_activation": "2031-03-01"}
    )
    terms = library.now(line)["eresource"]
    assert (terms["trial"], terms["accessProvider"], terms["expectedActivation"][:10]) == (
        False,
        provider,
        "2031-03-01",
    )
    library.edit("po-lines", line, {"eresource.userLimit": "Whole campus", "eresource.accessProvider": ""})
    assert {"user_limit", "access_provider"}.isdisjoint(eresource_of(library, line))
    assert library.now(line)["eresource"]["userLimit"] == "Whole campus"
    assert "has its e-resource already" in library.add("eresources", {"po_line_id": line["id"]})


def test_two_copies_that_disagree_lose_nothing_when_they_meet(library):
    line = library.line(orderFormat="Electronic Resource", eresource={"userLimit": "9"})
    add(library.api, "eresources", po_line_id=line["id"], user_limit=None)
    library.edit("po-lines", line, {"publisher": "Quay"})
    assert (library.now(line)["eresource"]["trial"], eresource_of(library, line)["user_limit"]) == (True, 9)


@pytest.mark.parametrize("way", ["line", "eresource", "load"])
def test_activating_receives_the_electronic_piece(library, load, way):
    line = library.online()
    if way == "load":
        assert "1 updated" in load("eresources.csv", f"order line,activated\n{line['id']},yes\n")
    elif way == "line":
        library.edit("po-lines", line, {"eresource.activated": "on"})
    else:
        library.edit("eresources", eresource_of(library, line), {"activated": "on"})
    assert (library.pieces(line, "receivingStatus"), library.statuses(line)[0]) == (["Received"], "Fully Received")
    assert library.now(line)["eresource"]["activated"] is eresource_of(library, line)["activated"] is True


def test_what_was_activated_before_its_order_opened_is_received_with_that(library):
    assert library.statuses(library.online(activated=True))[0] == "Fully Received"


def test_there_is_one_count_for_each_thing_to_do(library):
    due = {"trial": True, "expectedActivation": day(3)}
    line, cancelled = library.online(**due), library.online(**due)
    library.cancel(cancelled)
    library.line(order=library.order_of(line), titleOrPackage="From a program", orderFormat="P/E Mix", eresource=due)
    tiles = library.client.get("/admin/").context["tiles"]
    assert [(tile["key"], tile["count"]) for tile in tiles[-2:]] == [("activations", 2), ("trials", 2)]
    for key in "activations", "trials":
        assert library.listed("eresources", key) == {eresource_of(library, line)["id"]}
        assert "From a program" in library.read("eresources", show=key)


@pytest.mark.parametrize("way", ["page", "API"])
def test_an_eresource_goes_and_comes_back_with_its_line(library, way):
    line = library.online(userLimit="5")
    eresource = eresource_of(library, line)
    library.delete("po-lines", line) if way == "page" else library.api.expect(204, "DELETE", f"po-lines/{line['id']}")
    assert library.api.rows("eresources") == []
    assert "Restore that first" in library.restore("eresources", eresource)
    library.restore("po-lines", line)
    assert library.api.rows("eresources") == [eresource]


def test_a_line_that_stops_being_electronic_has_no_eresource(library):
    library.edit("po-lines", library.online(), {"orderFormat": "Physical Resource"})
    assert library.api.rows("eresources") == []
