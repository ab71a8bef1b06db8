import contextlib
import re

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.transfer.formats.limits import TooLarge
from folio_storage.transfer.source import CellError, Options, Unreadable
from orders.exchange.marc.vendor_records import is_marc, marc_grid


def record(*lines):
    """From lines such as `245 10 $aTides`."""
    made = pymarc.Record(force_utf8=True)
    for line in lines:
        subfields = [pymarc.Subfield(part[0], part[1:]) for part in line.split("$")[1:]]
        is_control = line < "010"
        made.add_field(
            pymarc.Field(line[:3], data=line[4:]) if is_control else pymarc.Field(line[:3], list(line[4:6]), subfields)
        )
    return made


def titled(title, *lines):
    return record(f"245 10 $a{title}", *lines)


def iso(*records):
    return b"".join(one.as_marc() for one in records)


def xml(*records):
    inner = b"\n".join(pymarc.record_to_xml(one) for one in records)
    return b'<?xml version="1.0"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">' + inner + b"</collection>"


def in_bytes(title, leader=b" "):
    content = iso(titled("~" * len(title))).replace(b"~" * len(title), title)
    return content[:9] + leader + content[10:]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "orders.dat"
        path.write_bytes(content)
        assert is_marc(path)
        (zero, headings), *rows = marc_grid(path, Options(**options)).rows()
        assert zero == 0
        assert all(cells[0] == str(number) for number, cells in rows)
        return [dict(zip(headings, cells, strict=True)) for _, cells in rows]

    return read


def titles(rows):
    return [None if isinstance(row["Title"], CellError) else row["Title"] for row in rows]


@pytest.mark.parametrize("form", [iso, xml])
def test_a_record_is_a_row(read, form):
    book = record(
        "001 v77",
        "020    $a9780306406157$q(hardback ;$qalk. paper) :$c20.00",
        "020    $a030640615X (pbk.) :",
        "020    $z9780000000002",
        "022    $a1234-5679",
        "050  4 $aGB451$b.R4",
        "100 1  $aReed, Ida,$eauthor.",
        "245 10 $aTides$h[electronic resource] :$ba guide.$nPart 2,$pNeaps /$cIda Reed.",
        "250    $a2nd ed.",
        "264  4 $c©2025",
        "264  1 $aHull :$bQuay Press,$c[2026]",
        "700 1  $aOta\u0301lora, J. R.",
        "700 1  $aLund, Per.",
        "700 12 $aOther, Ann.$tAnother work.",
        "710 2  $aHarbour Trust.$bLibrary.",
        "960    $s24.50$o2",
    )
    first, second = read(form(book, titled("Buoys.", "949    $i007")), columns={"050 $a": "Note", "001": "Ref"})
    assert list(first.items()) == [
        ("MARC record", "1"),
        ("Title", "Tides : a guide. Part 2, Neaps"),
        ("Author", "Reed, Ida; Otálora, J. R.; Lund, Per"),
        ("Corporate author", "Harbour Trust. Library"),
        ("ISBN", "9780306406157 (hardback, alk. paper); 030640615X (pbk.)"),
        ("ISSN", "1234-5679"),
        ("Edition", "2nd ed."),
        ("Publisher", "Quay Press"),
        ("Publication date", "2026"),
        ("Format", ""),
        ("949$i", ""),
        ("960$o", "2"),
        ("960$s", "24.50"),
        ("001", "v77"),
        ("020$c", "20.00"),
        ("050$a", "GB451"),
    ]
    assert [cell for cell in second.values() if cell] == ["2", "Buoys", "007"]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ("Tides$ba guide", "Tides : a guide"),
        ("Why tides? /$cby me.", "Why tides?"),
        ("And then...", "And then..."),
        ("The ship's cat's.", "The ship's cat's"),
        ("Made in the U.S.A.", "Made in the U.S.A."),
        ("\x98The\x9c sea", "The sea"),
        ("", None),
    ],
)
def test_titles(read, written, title):
    assert titles(read(iso(titled(written)))) == [title]


def test_each_order_field_is_a_row(read):
    book = titled("Tides", "960    $o2$tmain$tmain", "960    $o1$uART", "961    $dRush$dGift")
    rows = read(iso(book), columns={"961$d": "Internal note"})
    assert [[cell for cell in row.values() if cell] for row in rows] == [
        ["1", "Tides", "2", "main; main", "Rush; Gift"],
        ["1", "Tides", "1", "ART", "Rush; Gift"],
    ]


def test_another_order_field_can_be_named(read):
    content = iso(titled("Tides", "947    $a9.95", "980    $q1", "980    $q1"))
    assert [row["980$q"] for row in read(content)] == ["1; 1"]
    assert [row["980$q"] for row in read(content, columns={"980$q": ""})] == ["1; 1"]
    rows = read(content, columns={"980$q": "Quantity", "947$a": "cost.listUnitPrice"})
    assert [(row["980$q"], row["947$a"]) for row in rows] == [("1", "9.95")] * 2


def test_one_quantity_is_not_ordered_twice(read):
    content = iso(titled("Tides", "922    $aART", "922    $aSCI", "969    $h2"))
    (row,) = read(content, columns={"922$a": "Fund", "969$h": "Quantity"})
    assert "2 of 922 but 1 of 969" in row["Title"]


def test_a_named_subfield_that_no_record_has(read):
    said = []
    read(iso(titled("Tides")), columns={"980$m": "Price"}, warn=said.append)
    assert said == ["orders.dat: no record has 980$m."]


A, B, C = (iso(titled(title, "960    $s1")) for title in ("Aft", "Bow", "Cove"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"\xef\xbb\xbf" + A + b"\r\n" + B + b"\n" + C + b"\n\x1a", ["Aft", "Bow", "Cove"]),
        (b"00010" + A[5:] + b"99999" + B[5:] + C[:-1], ["Aft", "Bow", "Cove"]),
        (A + B.replace(b"Bow", b"Bowsprit") + C, ["Aft", None, "Cove"]),
        (b"junk" + A + B + C[:-4], [None, "Bow", None]),
        (A[:-1] + B + C, [None, "Cove"]),
    ],
)
def test_a_damaged_record_does_not_lose_the_rest(read, content, expected):
    assert titles(read(content)) == expected


@pytest.mark.parametrize(
    ("written", "leader", "encoding", "title"),
    [
        ("Otálora".encode(), b" ", "", "Otálora"),
        (b"Ot\xe2alora \xa1\xe2od\xe2z &#x20AC;", b" ", "", "Otálora Łódź €"),
        (b"\x1b(NMIR\x1b(B", b" ", "", "мир"),
        (b"Ot\xe2alora", b"a", "", None),
        (b"Ot\xe2alora", b"a", "MARC-8", "Otálora"),
        *[(word.encode("cp1252"), b" ", "", None) for word in ("Café", "Müller", "Márquez", "It’s")],
        ("Café".encode("cp1252"), b" ", "cp1252", "Café"),
    ],
)
def test_encodings(read, written, leader, encoding, title):
    (row,) = read(in_bytes(written, leader), encoding=encoding)
    assert row["Title"] == title if title else "--encoding" in row["Title"]


def test_marc_8_is_reported_once(read):
    said = []
    read(in_bytes(b"Ot\xe2alora") * 2, warn=said.append)
    assert said == ["orders.dat was read as MARC-8. If 'Otálora' looks wrong, use --encoding."]


XML = xml(titled("Aft"), titled("Bow"), titled("Cove")).decode()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (XML.encode("utf-16"), ["Aft", "Bow", "Cove"]),
        (re.sub(r"<(/?)(?=\w)", r"<\1marc:", XML).encode(), ["Aft", "Bow", "Cove"]),
        (re.sub("(</?record>)", r"\1\1", XML).encode(), ["Aft", "Bow", "Cove"]),
        (re.sub("\n(<record>.*)\n", r"<!-- \1 -->", XML).encode(), ["Aft", "Cove"]),
        (XML.replace("Bow", "<![CDATA[</record> &]]>").encode(), ["Aft", "</record> &", "Cove"]),
        (XML.replace("?>", ' encoding="ISO-8859-1"?>').replace("Bow", "É").encode("latin-1"), ["Aft", "É", "Cove"]),
        (XML.replace("Bow", "É").encode("latin-1"), ["Aft", None, "Cove"]),
        (XML.replace("Bow", "Bow & stern").encode(), ["Aft", None, "Cove"]),
        (XML.replace("</record>", "", 1).encode(), [None, "Bow", "Cove"]),
        (XML[:-30].encode(), ["Aft", "Bow", None]),
        (XML.rpartition("<record>")[0].encode(), ["Aft", "Bow", None]),
    ],
    ids=range(11),
)
def test_marcxml(read, content, expected):
    assert titles(read(content)) == expected


def test_entities_are_not_expanded(read, tmp_path):
    (tmp_path / "other.txt").write_text("Elsewhere")
    entities = f'<!DOCTYPE collection [<!ENTITY a "Here"><!ENTITY b SYSTEM "{tmp_path}/other.txt">]>'
    content = XML.replace("?>", f"?>{entities}").replace("Aft", "&a;").replace("Bow", "&b;")
    assert titles(read(content.encode())) == [None, None, "Cove"]


def test_many_records(read):
    for form in iso, xml:
        assert titles(read(form(*(titled(f"{n:0200}") for n in range(2000))))) == [f"{n:0200}" for n in range(2000)]


def test_limits(read):
    with pytest.raises(TooLarge, match="longer than 4 MiB"):
        read(A + b"x" * 5 * 2**20)
    with pytest.raises(TooLarge, match="1,000 columns"):
        read(iso(titled("Tides", *(f"{tag}    $a1$b1$c1$d1$e1$f1$g1$h1$i1$j1" for tag in range(900, 1000)))))
    with pytest.raises(TooLarge, match="too many rows"):
        read(xml(titled("x" * 100_000, *["960    $o1"] * 1000)))
    with pytest.raises(Unreadable, match="no MARC records"):
        read(xml())


@pytest.mark.parametrize("text", ["", "00123,Tides\n", "0" * 200, "<record><title/></record>", f"note\n{XML}"])
def test_other_files_are_not_marc(tmp_path, text):
    (tmp_path / "a.mrc").write_text(text)
    assert not is_marc(tmp_path / "a.mrc")


@given(st.sampled_from([A + B, XML.encode()]), st.integers(0, 500), st.integers(0, 3), st.binary(max_size=3))
def test_any_damage_is_reported(tmp_path_factory, content, place, length, other):
    path, place = tmp_path_factory.getbasetemp() / "damaged.mrc", place % len(content)
    path.write_bytes(content[:place] + other + content[place + length :])
    with contextlib.suppress(Unreadable):
        assert all(isinstance(cell, str) for _, cells in marc_grid(path, Options()).rows() for cell in cells)


def test_each_order_has_its_own_notes(read):
    rows = read(iso(titled("Tides", "960    $o1", "961    $iV1", "960    $o3", "961    $iV2", "949    $aAll")))
    assert [(row["960$o"], row["961$i"], row["949$a"]) for row in rows] == [("1", "V1", "All"), ("3", "V2", "All")]


def test_notes_that_cannot_be_paired_go_to_every_order(read):
    rows = read(iso(titled("Tides", "960    $o1", "960    $o3", "961    $dRush", "961    $dGift", "961    $dSigned")))
    assert [row["961$d"] for row in rows] == ["Rush; Gift; Signed"] * 2
