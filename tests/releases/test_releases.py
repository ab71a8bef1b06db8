"""What each release stored opens, whole, with today's code."""

import contextlib
import copy
import functools
import json
import re
from types import SimpleNamespace

import pytest

from folio_storage.directory.kinds import kinds_with_records
from folio_storage.records import registry
from tests.releases.support import (
    TIME_ZONE,
    Recording,
    all_names,
    all_records,
    edit,
    fund_figures,
    migration_digests,
    staff_pages,
)
from tests.support.api import without
from tests.support.library import Library, words
from tests.support.pages import Form, url_of
from tests.support.samples import add
from tests.support.servers import Installation, RemoteApi

pytestmark = pytest.mark.slow  # It starts servers of its own.

ANSWERS = {number: Recording(number).read_answers() for number in (1, 2)}
EDITED = [(number, resource) for number, answers in ANSWERS.items() for resource in answers["edited"]]
SERVED_WITH_HISTORY = [name for name, one in registry.served().items() if hasattr(one.model, "pgh_event_model")]

every_release = pytest.mark.parametrize("number", ANSWERS)


@pytest.fixture(scope="module")
def restored(tmp_path_factory):
    """Gives a release's restored library by its number: its `server`, with its `api` and `pages` as admin.

    Its records and figures are read before any test runs, so a test is free to change an order that only it uses.
    """

    @functools.cache
    def restore(number):
        # Should the users be lost, `serve` makes a new admin, whose password must not pass for the stored one.
        variables = {"TIME_ZONE": TIME_ZONE, "FOLIO_ADMIN_PASSWORD": "not-the-stored-one-1"}
        installation = Installation(tmp_path_factory.mktemp(f"release-{number}"), is_new=True, **variables)
        Recording(number).restore(installation)
        plan = installation.run("migrate", "--plan")  # Before `serve`, which would apply whatever is left.

        password = ANSWERS[number]["passwords"]["admin"]
        server = running.enter_context(installation.serving("--workers", 1))
        api = RemoteApi(running.enter_context(server.signed_in(password=password)))
        north = RemoteApi(running.enter_context(server.signed_in("north", password=password)))
        pages = running.enter_context(staff_pages(server, "admin", password))
        return SimpleNamespace(
            answers=ANSWERS[number],
            server=server,
            api=api,
            pages=pages,
            plan=plan,
            records={"diku": all_records(api), "north": all_records(north)},
            names=all_names(installation),
            funds=fund_figures(api, pages),
        )

    with contextlib.ExitStack() as running:
        yield restore


@pytest.fixture
def release(restored, number):
    return restored(number)


def losses(stored, found, path):
    """What is gone or has changed. A field that was added is no loss."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for name, value in stored.items():
            yield from losses(value, found[name], f"{path}.{name}") if name in found else [f"{path}.{name} is gone"]
    elif isinstance(stored, list) and isinstance(found, list) and len(stored) == len(found):
        for position, value in enumerate(stored):
            yield from losses(value, found[position], f"{path}[{position}]")
    elif stored != found or isinstance(stored, bool) != isinstance(found, bool):
        yield f"{path} was {stored!r} and is {found!r}"


def lost_from(resource, stored, found):
    return list(losses({one["id"]: one for one in stored}, {one["id"]: one for one in found}, resource))


def kept_in(resource):
    """The name that each release edited is a fund's."""
    return "funds" if resource == "names" else resource


def history_of(release, resource, record):
    return release.pages.get(url_of(kept_in(resource), record, "history")).text


@every_release
def test_the_released_migrations_are_unchanged(number):
    assert list(losses(json.loads(Recording(number).migrations.read_text()), migration_digests(), "migrations")) == []


@every_release
def test_restoring_leaves_no_migration_unapplied(release):
    assert release.plan.count("No planned migration operations") == len(release.answers["records"]), release.plan


@every_release
@pytest.mark.parametrize("tenant", ["diku", "north"])
def test_every_record_has_every_field_it_had(release, tenant):
    stored, found = copy.deepcopy(release.answers["records"][tenant]), release.records[tenant]
    for title in stored["titles"]:
        if title["id"] == release.answers.get("hidden_later", {}).get("titles"):
            del title["acqUnitIds"]  # It gains its order's.
    assert [loss for name in stored for loss in lost_from(name, stored[name], found[name])] == []


@every_release
def test_the_names_remain(release):
    """Release 2 kept a vendor's name apart from the vendor, with dates of its own."""
    stored = [
        without(name, "metadata") if name["kind"] in kinds_with_records() else name for name in release.answers["names"]
    ]
    assert lost_from("names", stored, release.names) == []


@every_release
@pytest.mark.parametrize(("tenant", "status"), [("diku", 200), ("north", 401)])
def test_the_script_token_works_in_its_own_tenant(release, tenant, status):
    with release.server.client(headers={"X-Okapi-Tenant": tenant, "X-Okapi-Token": release.answers["token"]}) as client:
        RemoteApi(client).expect(status, "GET", "purchase-orders")


@every_release
@pytest.mark.parametrize(("username", "reading", "ordering"), [("member", 200, 403), ("outsider", 404, 201)])
def test_users_keep_their_passwords_units_and_groups(release, username, reading, ordering):
    with release.server.signed_in(username=username, password=release.answers["passwords"][username]) as client:
        api = RemoteApi(client)
        for resource, record_id in release.answers["protected"].items():
            api.expect(reading, "GET", f"{resource}/{record_id}")
        api.expect(ordering, "POST", "purchase-orders", {"poNumber": username})


@every_release
def test_no_order_number_is_given_twice(release):
    assert int(release.api.get("po-number")["sequenceNumber"]) >= release.answers["next_order_number"]


@every_release
def test_the_deleted_line_comes_back_with_its_title_and_pieces(release):
    (line,) = release.answers["deleted"]["po-lines"]
    release.api.expect(404, "GET", f"po-lines/{line['id']}")
    assert line["titleOrPackage"] in release.pages.get(url_of("po-lines", page="deleted")).text
    release.pages.post(url_of("po-lines", page="deleted"), {"restore": line["id"]})
    for resource, records in release.answers["deleted"].items():
        found = [release.api.get(f"{resource}/{one['id']}") for one in records]
        assert lost_from(resource, [without(one, "metadata") for one in records], found) == []


@pytest.mark.parametrize(("number", "resource"), EDITED)
def test_stored_history_shows_on_its_page(release, resource):
    edited = release.answers["edited"][resource]
    page = history_of(release, resource, edited)
    assert "Changed by admin" in page
    assert str(edited["former"]) in page


@pytest.mark.parametrize(("number", "resource"), EDITED)
def test_an_edit_still_leaves_history(release, resource):
    edited = release.answers["edited"][resource]
    value = edit(release.api, release.pages, kept_in(resource), edited["id"], edited["field"])
    page = history_of(release, resource, edited)
    assert str(value) in page
    assert str(edited["latest"]) in page  # Only the trigger can have kept it.


@every_release
@pytest.mark.parametrize("resource", SERVED_WITH_HISTORY)
def test_a_deletion_still_leaves_history(release, resource):
    record = add(release.api, resource)
    release.api.expect(204, "DELETE", f"{resource}/{record['id']}")
    assert record["id"] in release.pages.get(url_of(resource, page="deleted")).text


@pytest.fixture
def library(restored):
    """Release 1's."""
    return Library(restored(1).api, restored(1).pages)


def line_of(library, number):
    (line,) = library.api.rows("po-lines", f"purchaseOrder.poNumber=={number}")
    return line


def test_an_open_line_takes_a_new_date_and_quantity_to_its_pieces(library):
    line = line_of(library, "R1OPEN")
    assert Form(library.client.get(url_of("po-lines", line))).values["physical.expectedReceiptDate"] == ["2027-03-01"]
    library.edit("po-lines", line, {"physical.expectedReceiptDate": "2027-05-03", "cost.quantityPhysical": "4"})
    received, *to_come = library.pieces(line, "receivingStatus", "receiptDate", "locationId")
    assert (received[0], received[1][:10]) == ("Received", "2027-03-01")
    assert to_come == [("Expected", "2027-05-03T00:00:00.000+00:00", received[2])] * 3


def test_a_cancelled_order_reopens_with_the_statuses_that_it_had(library):
    line = line_of(library, "R1CANCELLED")
    library.move(line, "reopen")
    assert library.statuses(line) == ("Awaiting Receipt", "Partially Paid")


def test_an_electronic_line_is_listed_before_it_has_an_eresource_and_gets_one_when_saved(library):
    line = line_of(library, "R1ONLINE")
    assert line["titleOrPackage"] in library.read("eresources", show="trials")
    library.edit("po-lines", line, {"eresource.userLimit": "3"})
    (eresource,) = library.api.rows("eresources", f"po_line_id=={line['id']}")
    assert (eresource["trial"], eresource["user_limit"]) == (True, 3)


def test_a_serial_carries_on_from_its_last_issue(library):
    offered = Form(library.client.get(library.desk_url(line_of(library, "R1SERIAL")))).values
    assert [offered[name] for name in ("first", "frequency", "first_number")] == [["2027-07-01"], ["Monthly"], ["7"]]


def test_every_years_funds_are_as_they_were(restored):
    assert restored(2).funds == ANSWERS[2]["funds"]


def test_an_order_that_a_program_hid_takes_its_title_and_piece_along(restored):
    with restored(2).server.signed_in(username="outsider", password=ANSWERS[2]["passwords"]["outsider"]) as client:
        for resource, record_id in ANSWERS[2]["hidden_later"].items():
            RemoteApi(client).expect(404, "GET", f"{resource}/{record_id}")


def test_history_keeps_apart_two_custom_fields_that_have_had_one_key(restored):
    order = {"id": ANSWERS[2]["custom"]["purchase-orders"]}
    assert "Grant (deleted) Herring Fund 12" in words(
        restored(2).pages.get(url_of("purchase-orders", order, "history"))
    )


def test_earlier_letters_are_remembered_from_the_history(restored):
    page = words(restored(2).pages.get(url_of("purchase-orders"), {"show": "unsent", "q": "R2"}))
    standings = dict(re.findall(r"\b(R2[A-Z]+) .*? Open (Not sent|Changed since it was sent: 1 line \w+)", page))
    sent = {"SENT": None, "PAID": None, "CLAIMED": None, "MORE": "changed", "ADDED": "new", "DROPPED": "cancelled"}
    assert {name: standings.get(f"R2{name}") and standings[f"R2{name}"].split()[-1] for name in sent} == sent
