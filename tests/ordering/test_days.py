"""A calendar day is the same day wherever the library is."""

from datetime import date, timedelta

import pytest
from django.db.models import F, Value
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.records.schema import days
from orders.models import Eresource
from orders.services.late_pieces import has_passed
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add

ZONES = ["America/New_York", "Pacific/Pago_Pago", "UTC", "Asia/Tokyo", "Pacific/Kiritimati"]


@pytest.mark.parametrize("zone", ZONES)
def test_a_day_is_shown_filtered_and_stored_as_that_day(api, admin_client, settings, zone):
    settings.TIME_ZONE = zone
    piece = add(api, "pieces", receiptDate="2027-03-01")

    def found(start, end):
        asked = {"receiptDate-from": start, "receiptDate-to": end}
        exported = admin_client.get(f"{url_of('pieces')}lossless/csv/", asked).getvalue().decode()
        return piece["id"] in admin_client.get(url_of("pieces"), asked).text, piece["id"] in exported

    assert Form(admin_client.get(url_of("pieces", piece))).values["receiptDate"] == ["2027-03-01"]
    assert found("2027-03-01", "2027-03-01") == (True, True)
    assert found("", "2027-02-28") == found("2027-03-02", "") == (False, False)
    submit(admin_client, url_of("pieces", piece), {"receiptDate": "2027-04-02"})
    assert api.get(f"pieces/{piece['id']}")["receiptDate"] == "2027-04-02T00:00:00.000+00:00"


@given(zone=st.sampled_from(ZONES), hours=st.lists(st.sampled_from(range(-48, 49, 3)), min_size=4, max_size=12))
def test_python_and_sql_agree_on_the_day(db, settings, zone, hours):
    settings.TIME_ZONE, day = zone, date(2027, 3, 14)  # New York changes its clocks then.
    instants = [days.instant(day) + timedelta(hours=hour) for hour in hours]
    made = Eresource.objects.bulk_create(Eresource(expected_activation=instant) for instant in instants)
    records = Eresource.objects.filter(id__in=[record.id for record in made])
    expected = {record.id: days.day_of(record.expected_activation) for record in made}
    assert dict(records.values_list("id", days.sql_day(F("expected_activation")))) == expected
    for matches, is_later in (days.on_or_after, True), (days.before, False):
        found = {record.id for record in records.filter(matches("expected_activation", day))}
        assert found == {key for key, its_day in expected.items() if (its_day >= day) == is_later}
    firsts = [day - timedelta(9), day, day + timedelta(1)]
    periods = {key: sum(first <= its_day for first in firsts) for key, its_day in expected.items()}
    assert dict(records.values_list("id", days.sql_period(F("expected_activation"), firsts))) == periods
    for grace in range((days.from_today() - day).days - 3, (days.from_today() - day).days + 4):
        found = {record.id for record in records.filter(has_passed(F("expected_activation"), Value(grace)))}
        assert found == {key for key, its_day in expected.items() if (days.from_today() - its_day).days >= grace}


def test_home_counts_the_first_of_a_month_in_that_month(api, admin_client, settings):
    settings.TIME_ZONE = "America/New_York"
    add(api, "pieces", receivingStatus="Received", receivedDate=str(days.from_today().replace(day=1)))
    assert [month.count for month in admin_client.get("/admin/").context["months"]][-2:] == [0, 1]
