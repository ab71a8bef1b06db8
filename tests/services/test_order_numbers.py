"""The counter goes beyond the numbers that orders have, however they got them."""

import pytest


@pytest.mark.parametrize(
    ("in_use", "offered"),
    [
        (["MAP|10001|X"], 10002),
        (["|10000|", "|10500|", "|9999|"], 10501),
        (["FY26|10007|", "|10003|b2"], 10008),
        (["|10003|b2", "fy26|10001|"], 10004),
        (["|MAP10040X|"], 10041),
        (["|15000|", "|20001|", "|25003|"], 20002),
        (["|15001|"], 10000),
        (["|20260105|", "|9780306406157|", f"|{'9' * 22}|", f"A|{'9' * 18}|", f"|{2**63 - 1}|"], 10000),
        (["|0010005|", "|12a45678|", "|ABC|", "AB||BA"], 10000),
    ],
)
def test_the_next_number_is_beyond_those_in_use(api, in_use, offered):
    for parts in in_use:
        prefix, number, suffix = parts.split("|")
        around = {"poNumberPrefix": prefix or None, "poNumberSuffix": suffix or None}
        api.create("purchase-orders", around, poNumber=prefix + number + suffix)
    api.create("purchase-orders")
    assert api.get("po-number") == {"sequenceNumber": str(offered)}


@pytest.mark.parametrize("field", ["poNumberPrefix", "poNumberSuffix"])
@pytest.mark.parametrize("text", ["", "1", "0", "10000", "longer than the number", "%"])
def test_a_prefix_or_suffix_that_was_never_added_hides_no_number(api, field, text):
    api.create("purchase-orders", {field: text}, poNumber="10000")
    assert api.get("po-number") == {"sequenceNumber": "10001"}


def test_the_counter_does_not_fall_back(api):
    order = api.create("purchase-orders", poNumber="12000")
    assert api.get("po-number") == {"sequenceNumber": "12001"}
    api.expect(204, "DELETE", f"purchase-orders/{order['id']}")
    assert api.get("po-number") == {"sequenceNumber": "12002"}
