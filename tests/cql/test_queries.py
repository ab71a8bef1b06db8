import doctest

import pytest

from folio_storage.cql import parser, standard_numbers, terms

NAMES = [
    "",
    "100% Gift_",
    "CD-ROM Annex",
    "Économie",
    "Große Halle",
    "Law Library",
    "library of law",
    'The "Star*" \\ Fund?',
    "Øresund",
    "Славянский",
    "東亜 研究",
]


@pytest.fixture
def names(api):
    for name in NAMES:
        api.create("units", name=name, protectRead="aw" in name)
    return lambda query: [unit["name"] for unit in api.rows("units", query)]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ('name=="LAW LIBRARY"', ["Law Library"]),
        ("name==(economie or oresund or Grosse Halle)", ["Économie", "Große Halle", "Øresund"]),
        ("name==славянскии", []),
        ('name=="*％*"', ["100% Gift_"]),
        ('name=="*_"', ["100% Gift_"]),
        ('name=="東? *"', ["東亜 研究"]),
        (r'name=="The \"Star\*\" \\ Fund\?"', ['The "Star*" \\ Fund?']),
        ('name==""', [""]),
        ("name==/respectCase l*", ["library of law"]),
        ("name==/respectAccents (economie or øresund)", ["Øresund"]),
        ("name=law", ["Law Library", "library of law"]),
        ('name="law library"', ["Law Library"]),
        ('name adj "lib* of"', ["library of law"]),
        ('name="cd/rom"', ["CD-ROM Annex"]),
        ('name="c-r*"', ["CD-ROM Annex"]),
        ('name all "law & library"', ["Law Library", "library of law"]),
        ('name any "halle 研究"', ["Große Halle", "東亜 研究"]),
        ('name="&"', []),
        ('name>="law library" and name<m', ["Law Library", "library of law"]),
        ("name=annex or name=law and protectRead==TRUE not name==law*", ["library of law"]),
        ("name=annex OR (name=law AND protectRead<>true)", ["CD-ROM Annex"]),
        ("colour=name=annex", ["CD-ROM Annex"]),
        ('name="x\'); DROP TABLE acquisitions_unit; --"', []),
        ("colour<>blue", []),
        ("name=annex or id=*", NAMES),
        ('cql.allRecords=1 not description=""', NAMES),
    ],
)
def test_matching(names, query, found):
    assert sorted(names(query)) == sorted(found)


def test_sorting_goes_by_folded_code_points(names):
    folded_order = [*NAMES[:7], "Øresund", NAMES[7], *NAMES[9:]]
    assert names("cql.allRecords=1 sortBy name") == folded_order
    assert names("cql.allRecords=1 sortby name/sort.descending") == folded_order[::-1]
    assert names("name==(é* or l*) sortBy name/respectAccents") == ["Law Library", "library of law", "Économie"]


@pytest.mark.parametrize(
    ("query", "limits"),
    [
        ("user_limit>9", [10, 100]),
        ("user_limit==/number 1e1", [10]),
        ("user_limit==1*", [10, 100]),
        ("user_limit>/string 2", [9]),
        ("user_limit<>9", [10, 100]),
        ("expected_activation<=2026-03-01", [9]),
        ("expected_activation>2026-03", [10, 100]),
        ('expected_activation=="2026-03-01T02:00+02:00"', [10]),
        ('expected_activation=="2026-03-01*Z"', [10, 100]),
        ("expected_activation==2026-03-01", []),
    ],
)
def test_numbers_and_dates(api, query, limits):
    for limit, when in (9, "2026-02-28T23:59:59.999"), (10, "2026-03-01"), (100, "2026-03-01T12:00"), (None, None):
        api.create("eresources", user_limit=limit, expected_activation=when)
    assert [row["user_limit"] for row in api.rows("eresources", f"{query} sortBy user_limit")] == limits


def test_keys(api):
    low, high = (api.create("eresources", id=f"{digit * 8}-0000-4000-8000-000000000000") for digit in "1a")
    assert api.rows("eresources", "id==AAAAAAAA-0*") == api.rows("eresources", f"id>{low['id']}") == [high]
    assert api.rows("eresources", "id<>a*") == [low]
    assert api.rows("eresources", "id==nonsense") == []


def test_extra_properties_are_searchable(api):
    ranked = [api.create("instance-relationship-types", name=str(rank), more={"rank": rank}) for rank in (9, 10)]
    assert api.rows("instance-relationship-types", "more.rank>2 sortBy more.rank") == ranked


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("name=law)", "syntax error at column 9"),
        ("name=law and", "syntax error at column 13"),
        ('name="law', "not closed"),
        ("not name=law", "syntax error"),
        ("law", "names no field"),
        ("name within a", "not a relation"),
        ("name=/regexp a", "not a known modifier"),
        ("name=a prox name=b", "prox"),
        ("name=*aw", "can only end in *"),
        ("id>7", "whole UUID"),
        ("id==*a", "can only come last"),
        ("name==/number x", "as a number"),
        ("(" * 101 + "name=a" + ")" * 101, "100 deep"),
        (" or ".join(["name=a and name=b"] * 60), "100 deep"),
        (" or ".join(["name=a"] * 1001), "1000 clauses"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_queries_say_why(api, query, says):
    assert says in api.expect(400, "GET", "units", query=query).body


def test_queries_at_the_limits_are_answered(names):
    assert names(" or ".join(["name=annex"] * 1000)) == ["CD-ROM Annex"]
    assert names("name=annex not (" * 100 + "name=annex" + ")" * 100) == ["CD-ROM Annex"]


def test_an_unknown_field_is_named_in_a_safe_header(api):
    warning = api.expect(200, "GET", "units", query='"nämé\r\n"=a')["X-Query-Warning"]
    assert warning == r"unknown field 'n\xe4m\xe9\r\n', nearest is 'name'"


def test_plain_parameters(api):
    def captions(**parameters):
        return [piece["caption"] for piece in api.rows("pieces", "cql.allRecords=1 sortBy caption", **parameters)]

    piece = {"format": "Other", "poLineId": "0a0a0a0a-0000-4000-8000-000000000000"}
    api.create("pieces", piece, caption="a*", receivingStatus="Received", receivedDate="2026-01-31T15:00Z")
    api.create("pieces", piece, caption="ab")
    assert captions(receivingStatus="expected") == captions(receivedDate__isnull="true") == ["ab"]
    assert captions(receivedDate__gte="2026-01-01", receivedDate__lte="2026-01-31") == captions(caption="A*") == ["a*"]
    assert captions(format__in="Other,Physical", caption__icontains="A") == ["a*", "ab"]
    assert "'receivedDate__gte'" in api.expect(400, "GET", "pieces", receivedDate__gte="soon").body


@pytest.mark.parametrize("module", [parser, standard_numbers, terms])
def test_examples_in_docstrings(module):
    assert doctest.testmod(module).failed == 0
