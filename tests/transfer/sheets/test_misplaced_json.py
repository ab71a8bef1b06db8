"""Values in JSON that are of the wrong shape or size: none is passed over, and each is told of briefly."""

import json
import re

import pytest

from folio_storage.records import registry
from folio_storage.records.schema import types
from tests.support.samples import sample

RESOURCES = ["purchase-orders", "po-lines", "titles", "pieces", "organizations", "order-templates", "custom-fields"]
LONG = "long " * 1000


def places(kind, path=()):
    inner = kind.members if isinstance(kind, types.Object) else {0: kind.item} if isinstance(kind, types.List) else {}
    for step, member in inner.items():
        yield (*path, step), member
        yield from places(member, (*path, step))


def put(holder, path, value):
    if not path:
        return value
    if path[0] == 0:
        return [put(holder[0] if holder else None, path[1:], value)]
    return (holder or {}) | {path[0]: put((holder or {}).get(path[0]), path[1:], value)}


def load_all(load, name, records, *options, **outcome):
    return load(f"{name}.jsonl", "\n".join(json.dumps(one, default=str) for one in records), *options, **outcome)


@pytest.mark.parametrize("name", RESOURCES)
def test_a_plain_value_in_the_place_of_an_object_or_a_list_is_refused(load, api, name):
    record, shape = sample(api, name), registry.resources[name].full_shape
    paths = [path for path, kind in places(shape) if isinstance(kind, types.Object | types.List)]
    cases = [(path, value) for path in paths for value in ("Maps", 12.5, 0, True, False)]
    cases = [(path, value) for path, value in cases if value or path != ("metadata",)]  # That says there is none.
    said = load_all(load, name, [put(record, *case) for case in cases], fails=bool(cases))
    told = {int(number) for number in re.findall(r"row (\d+), field [^ ]+: must be (?:an object|a list)", said)}
    assert [case for number, case in enumerate(cases, 1) if number not in told] == []


@pytest.mark.parametrize("name", RESOURCES)
def test_no_message_repeats_a_long_value(load, api, name):
    record = sample(api, name, id="none")  # So none is stored, which is slow for long text.
    shape = registry.resources[name].full_shape
    values = LONG, "9" * 4000, 10**4000, {LONG: LONG}, [LONG]
    records = [put(record, path, value) for path, _ in places(shape) for value in values]
    said = load_all(load, name, [*records, record | {LONG: 1}], fails=True)
    assert [text[:200] for text in said.splitlines() if len(text) > 500] == []


@pytest.mark.parametrize("value", ['"Tides"', "7"])
@pytest.mark.parametrize("text", ['{"purchaseOrders": [], "pieces": %s}', '{"pieces": %s, "purchaseOrders": []}'])
def test_a_plain_value_beside_a_collection_is_refused(load, text, value):
    assert "its pieces must be a list of records" in load("all.json", text % value, fails=True)


@pytest.mark.parametrize("text", ['[{"a": 1%s}]', '[{"a": 1e%s}]', '[{"a": x%s}]', '{"a": "%s'])
@pytest.mark.parametrize("name", ["units.json", "units.jsonl"])
def test_malformed_json_is_told_of_briefly(load, name, text):
    assert max(map(len, load(name, text % ("9" * 6000), fails=True).splitlines())) < 500
