"""Any valid record round-trips, and any query text is answered or refused."""

import json
from datetime import UTC, datetime

import pytest
from django.db import connection, transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from folio_storage.cql.fields import plain_fields
from folio_storage.cql.parser import MODIFIERS, RELATIONS
from folio_storage.records import registry, timestamps
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import with_value
from folio_storage.records.write import checks
from tests.support.api import without
from tests.support.samples import sample

TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\x00"), max_size=12)
NUMBERS = st.decimals(-(10**20), 10**20, places=4) | st.integers(-(2**63) + 1, 2**63 - 1)
JSON = st.recursive(
    st.none() | st.booleans() | TEXT | NUMBERS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(TEXT, inner, max_size=2),
    max_leaves=4,
)
LISTS = registry.served() | registry.views
FREELY_FILLED = without(registry.served(), "custom-fields")  # A definition's fields depend on one another.


def values(kind, zone=timestamps.OFFSET):
    match kind:
        case types.Text(pattern=""):
            return TEXT
        case types.Text():
            return st.from_regex(kind.pattern, fullmatch=True, alphabet="abcXYZ019-:/.")
        case types.Choice():
            return st.sampled_from(kind.choices)
        case types.Uuid():
            return st.uuids(version=4).map(str)
        case types.Boolean():
            return st.booleans()
        case types.Integer():
            return st.integers(-(2**31) if kind.minimum is None else kind.minimum, 2**31 - 1)
        case types.Number():
            return NUMBERS
        case types.Timestamp():
            instants = st.datetimes(datetime.min, datetime.max, timezones=st.just(UTC))  # noqa: DTZ901
            return instants.map(lambda instant: timestamps.text(instant, zone))
        case types.List():
            return st.lists(values(kind.item), max_size=2)
    # Fields with a default are always sent, so that what comes back can be compared whole.
    always = {name for name, member in kind.members.items() if name in kind.required or member.default is not None}
    members = {name: values(member, zone) for name, member in kind.members.items()}
    optional = without(members, *always) | ({"other": JSON} if kind.open else {})
    return st.fixed_dictionaries({name: members[name] for name in sorted(always)}, optional=optional)


@pytest.mark.parametrize("r", FREELY_FILLED.values(), ids=FREELY_FILLED)
@given(data=st.data())
def test_any_valid_record_round_trips(api, r, data):
    with transaction.atomic():
        example = sample(api, r.name)
        parents = [r.wire_name(reference.attname) for reference in checks.references(r.model)]
        document = data.draw(values(r.layout.shape, r.wire.zone)) | {name: example[name] for name in parents}
        document.pop("packagePoLineId", None)
        created = api.create(r.name, document)
        # The first is written by Python and the second by PostgreSQL.
        assert created == api.get(f"{r.name}/{created['id']}")
        by_server = ("id", "metadata", "_version", *r.loading.filled_by_rules)
        assert without(created, *by_server) == without(document, *by_server)
        transaction.set_rollback(True)


def queries(r):
    odd = ["*", "?", "\\", '"', "''", "a*", "-1e400", "2026-02-30", "2026-01", "[]", "true", "%", "{}", "^", "\u0301"]
    term = st.sampled_from(odd) | TEXT | TEXT.map(lambda text: f'"{text}"') | st.uuids().map(str)
    modifiers = st.lists(st.sampled_from([*MODIFIERS, "@fundId", "@refNumber=a"]), max_size=2)
    modifiers = modifiers.map(lambda names: "".join(f"/{name}" for name in names))
    index = st.sampled_from(
        [
            *plain_fields(r),
            *r.search.combined,
            *(f"{prefix}.id" for prefix in r.search.relations),
            "colour.shade",
            "cql.allRecords",
        ]
    )
    clause = st.builds("{} {}{} {}".format, index, st.sampled_from(RELATIONS), modifiers, term)
    joined = st.recursive(
        clause, lambda part: st.builds("({} {} {})".format, part, st.sampled_from(["and", "or", "not"]), part)
    )
    noise = st.lists(st.sampled_from([*'()/="<> ', "id", "or", "sortBy", "all"]) | st.text(max_size=2)).map(" ".join)
    return joined | st.builds("{} sortBy {}{}".format, clause, index, modifiers) | noise


@given(data=st.data())
def test_any_v3_1_piece_round_trips(api, data):
    layout = registry.resources["pieces"].earlier_layout
    document = without(data.draw(values(layout.shape, layout.zone)), "id")
    created = api.create("pieces", document)
    assert created == api.get(f"pieces/{created['id']}") == document | {"id": created["id"]}


@pytest.mark.parametrize("r", LISTS.values(), ids=LISTS)
def test_any_query_gives_200_or_400(api, r):
    stored = registry.resource_for(r.model).name
    api.create(stored, sample(api, stored))

    @given(queries(r))
    @settings(max_examples=settings().max_examples * 2)
    def answered(query):
        assert api.send("GET", r.name, query=query).status_code in (200, 400)

    answered()


@pytest.mark.parametrize("name", ["po-lines", "pieces", "titles", "order-templates"])
def test_any_value_in_any_field_is_stored_or_refused(api, name):
    record = api.create(name, sample(api, name))
    paths = [path for path, _ in registry.resources[name].full_shape.leaves()] + [
        "_version",
        "caption",
        "cost",
        "metadata",
    ]
    extremes = st.sampled_from(
        [2**31 - 1, -(2**31), 10**30, "9" * 15, "0001-01-01", "\x00", "\ud800", float("nan"), [None]]
    )

    @given(st.sampled_from(paths), JSON | extremes)
    def answered(path, value):
        body = json.dumps(with_value(record, path, value), default=float).encode()
        assert api.send("PUT", f"{name}/{record['id']}", body).status_code in (204, 400, 409, 422)

    answered()


def test_a_text_is_indexed_by_every_run_of_three_characters(db):
    """Stored indexes hold these numbers, so they may never change."""

    @given(st.text("ab |é港𠀀", max_size=12))
    def agree(text):
        runs = [run for start in range(len(text) - 2) if "|" not in (run := text[start : start + 3])]
        with connection.cursor() as cursor:
            hashes = 'ARRAY(SELECT hashtext(run COLLATE "C") FROM unnest(%s::text[]) run)'
            cursor.execute(f"SELECT folio_runs(%s) = {hashes}", [text, runs])
            assert cursor.fetchone() == (True,)

    agree()
