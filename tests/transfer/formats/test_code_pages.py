import contextlib

import pytest

from folio_storage.transfer.formats.decoding import encoding_of
from folio_storage.transfer.source import Options, Unreadable
from tests.transfer.formats.words import phrases


@pytest.fixture
def read(tmp_path):
    def read(text, written_in, **options):
        path = tmp_path / "titles.csv"
        path.write_bytes(f"title\n{text}".encode(written_in))
        return path.read_text(encoding_of(path, Options(**options))).removeprefix("title\n")

    return read


@pytest.mark.parametrize(("encoding", "rows"), [pytest.param(*one[1:], id=f"{one[0]}-{one[1]}") for one in phrases()])
def test_three_rows_are_read_right_or_refused(read, encoding, rows):
    may_be_refused = () if encoding in ("cp1252", "cp1251", "cp1253") else (Unreadable,)
    for start in range(len(rows) - 2):
        with contextlib.suppress(*may_be_refused):
            assert read(text := "\n".join(rows[start : start + 3]), encoding) == text
    assert read(text := "\n".join(rows), encoding) == text


@pytest.mark.parametrize("text", ["Café", "Müller", "£5", "5 €", "“Tides”", "It’s", "Señor", "Città", "A\xa0B"])
def test_one_western_word_loads_with_a_warning(read, text):
    said = []
    assert read(text, "cp1252", warn=said.append) == text
    assert said == [f"titles.csv is not UTF-8 and was read as cp1252. If {text!r} looks wrong, use --encoding."]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("İstanbul şiirleri\nDoğu ışığı", "cp1254"),
        ("Lietuvių kalbos žodynas\nEilėraščiai", "cp1257"),
        ("ספר השירים\nתולדות העיר", "cp1255"),
        ("تاريخ المدينة\nكتاب الشعر", "cp1256"),
        ("История города\nМорской словарь", "cp866"),
        ("中国图书馆的历史\n现代文学", "gb18030"),
        ("中國圖書館的歷史\n現代文學", "cp950"),
        ("한국 도서관의 역사\n현대 문학", "cp949"),
    ],
)
def test_other_scripts(read, text, encoding):
    assert read(text, encoding) == text


def test_a_doubt_is_refused_with_each_reading(read):
    with pytest.raises(Unreadable, match="--encoding") as refusal:
        read("Petőfi", "cp1250")
    assert "cp1250 reads 'Petőfi'" in str(refusal.value)
    assert "cp1252 reads 'Petõfi'" in str(refusal.value)
    assert read("Petőfi", "cp1250", encoding="cp1250") == "Petőfi"


def test_a_stray_byte_does_not_change_the_code_page(read):
    with pytest.raises(Unreadable, match="line 5 is not cp1252"):
        read("Müller\nThéâtre complet\nCanción de otoño\n\x9d", "latin-1")
