from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.transfer.formats.number_formats import BUILT_IN, NumberFormat
from folio_storage.transfer.formats.tables import EXCEL_EPOCH
from folio_storage.transfer.source import Shown

ACCOUNTING = r'_-[$£-809]* #,##0.00_-;\-[$£-809]* #,##0.00_-;_-[$£-809]* "-"??_-;_-@_-'


def cell(code, value):
    return NumberFormat.of(code).cell(value, EXCEL_EPOCH)


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("0.000", 823.91, "823.910"),
        ("0.00", 1.005, "1.01"),
        ('"£"#,##0.00', -1234.5, "-£1,234.50"),
        ("[$EUR] #,##0.00", 24.5, "EUR 24.50"),
        (r"#,##0.00\ [$€-407]", 24.5, "24.50 €"),
        ("0.00 USD", 24.5, "24.50 USD"),
        (ACCOUNTING, -24.5, "-£24.50"),
        ("#,##0.00;[Red](#,##0.00)", -5, "(5.00)"),
        ('0.0"%"', 15, "15.0%"),
        ('General" kr"', 129, "129 kr"),
        ("000-0-00-000000-0", 9780306406157, "978-0-30-640615-7"),
        ("[<1000]0.0;#,##0", 2000, "2,000"),
    ],
)
def test_a_number_keeps_its_value_beside_what_it_shows(code, value, text):
    assert cell(code, value) == Shown(Decimal(str(value)), text)


def test_a_percentage_is_the_number_shown():
    assert cell("0%", 0.15) == Shown(15, "15%")


def test_leading_zeros_are_text():
    assert cell("00000", 417) == "00417"


@pytest.mark.parametrize(
    ("code", "value"),
    [
        *((code, 9780306406157) for code in ("General", "0", "@", "0.00E+00", "# ?/?", '0,"k"', ";;;", BUILT_IN[7])),
        *((code, 31234567890123400000) for code in ("0", "#,##0", "0" * 24)),
    ],
)
def test_other_numbers_stay_plain(code, value):
    assert cell(code, value) == Decimal(value)


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("mmm yyyy", "Jan 2026"),
        ("m-d", "1-2"),
        (r"DD\.MM\.YY;@", "02.01.26"),
        ("dddd, mmmm d", "Friday, January 2"),
        ("[$-407]mmmm yyyy", "Januar 2026"),
        ("d/m/yyyy h:mm AM/PM", "2/1/2026 1:30 PM"),
        ("mm:ss", "30:00"),
        *((code, "") for code in (BUILT_IN[14], BUILT_IN[22], "[$-F800]dddd, mmmm dd", "yyyy-mm-dd hh:mm:ss.000")),
    ],
)
def test_dates(code, text):
    moment = datetime.fromisoformat("2026-01-02T13:30")
    assert cell(code, 46024.5625) == (Shown(moment, text) if text else moment)


@given(
    st.lists(st.sampled_from([*'0#?.,;%"\\_*@/ dmyhsE+[]', "[>1]", "[$-7]", "[h]", "General", "AM/PM"])), st.floats()
)
def test_no_code_fails(tokens, value):
    cell("".join(tokens), value)
