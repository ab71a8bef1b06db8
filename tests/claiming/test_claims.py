import pytest
from django.core.management import call_command

from tests.support.library import CLAIMED, day, words
from tests.support.pages import url_of
from tests.support.samples import add, title_of
from tests.support.workflow import refused

LATE = CLAIMED | {"physical": {"expectedReceiptDate": day(-20)}}


@pytest.mark.parametrize(
    ("resource", "typed", "fault"),
    [
        ("po-lines", {"physical.expectedReceiptDate": "0027-03-01"}, "unlikelyYear in physical.expectedReceiptDate"),
        (
            "po-lines",
            {"details.subscriptionFrom": day(9), "details.subscriptionTo": day(8)},
            "endsBeforeStart in details.subscriptionTo",
        ),
        ("po-lines", {"claimingActive": True, "claimingInterval": None}, "notPositive in claimingInterval"),
        ("po-lines", {"claimingActive": True, "claimingInterval": -5}, "notPositive in claimingInterval"),
        ("titles", {"claimingActive": True, "claimingInterval": 0}, "notPositive in claimingInterval"),
        ("titles", {"subscriptionFrom": day(9), "subscriptionTo": day(8)}, "endsBeforeStart in subscriptionTo"),
        ("pieces", {"receivedDate": day(1)}, "inFuture in receivedDate"),
        ("pieces", {"receivingStatus": "Claim sent", "claimingInterval": 0}, "notPositive in claimingInterval"),
        ("purchase-orders", {"ongoing.renewalDate": "9027-01-01"}, "unlikelyYear in ongoing.renewalDate"),
        ("eresources", {"expected_activation": "0207-01-01"}, "unlikelyYear in expected_activation"),
    ],
)
def test_what_cannot_be_believed_is_refused(workflow, api, resource, typed, fault):
    record = add(api, resource)
    with refused(fault):
        workflow.edit(resource, record, typed)
    assert api.get(f"{resource}/{record['id']}") == record


def test_the_default_line_is_claimed_thirty_days_after_its_order(library, workflow):
    line = workflow.add_line({}, add(library.api, "purchase-orders", dateOrdered=day(-61)))
    workflow.open(line)
    assert (
        library.pieces(line, "receiptDate")[0][:10]
        == title_of(library.api, line)["expectedReceiptDate"][:10]
        == day(-31)
    )
    assert library.listed("pieces", "late") == set(library.pieces(line, "id"))


@pytest.mark.parametrize("status", ["Claim sent", "Claim delayed"])
@pytest.mark.parametrize(("ago", "is_back"), [(29, False), (30, True)])
def test_a_claim_comes_back_even_without_its_days_or_claim_if_late(library, status, ago, is_back):
    line = library.opened(1)
    library.api.update("pieces", library.pieces(line)[0], receivingStatus=status, statusUpdatedDate=day(-ago))
    assert bool(library.listed("pieces", "late")) == is_back


def test_a_claim_that_is_typed_on_a_piece_gets_its_days(library, workflow):
    line = library.opened(1)
    workflow.edit("pieces", library.pieces(line)[0], {"receivingStatus": "Claim sent"})
    assert library.pieces(line, "claimingInterval") == [30]


@pytest.mark.parametrize("way", ["piece", "line", "load"])
@pytest.mark.parametrize("has_run_out", [False, True])
def test_a_late_piece_with_a_new_date_is_expected_again(library, workflow, load, way, has_run_out):
    line = library.opened(1, **LATE)
    call_command("mark_late_pieces")
    (piece,) = library.pieces(line)
    if has_run_out:
        library.api.update("pieces", piece, receivingStatus="Claim sent", statusUpdatedDate=day(-9), claimingInterval=2)
    if way == "load":
        load("pieces.csv", f"id,expected\n{piece['id']},{day(9)}\n")
    elif way == "line":
        workflow.edit("po-lines", line, {"physical.expectedReceiptDate": day(9)})
    else:
        workflow.edit("pieces", piece, {"receiptDate": day(9)})
    assert (library.pieces(line, "receivingStatus"), library.listed("pieces", "late")) == (["Expected"], set())


def test_an_overdue_piece_looks_late_everywhere_with_its_claims(library):
    line = library.opened(1, **LATE)
    (piece,), vendor = library.pieces(line), library.order_of(line)["vendor"]

    def pages():
        yield library.read("pieces")
        yield library.read("pieces", piece)
        yield library.read("po-lines", line)
        yield library.read("titles", title_of(library.api, line))
        yield library.read("pieces", page="claims", vendor=vendor)
        yield words(library.client.get(library.desk_url(line)))

    assert all("Late 20 days overdue" in page for page in pages())
    for ago in 12, 6:
        library.api.update(
            "pieces", piece, receivingStatus="Claim sent", statusUpdatedDate=day(-ago), claimingInterval=3
        )
    assert all(f"Late 20 days overdue; 2 claims, the last on {day(-6)}" in page for page in pages())
    claim = {"_selected_action": piece["id"], "days": 14, "step": "send"}
    library.client.post(f"{url_of('pieces', page='claims')}?vendor={vendor}", claim)
    assert f"Claim sent 20 days overdue; 3 claims, the last on {day(0)}" in library.read("pieces")
