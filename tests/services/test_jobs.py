from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from orders.models import BatchTracking
from tests.support.samples import add, piece_on


@pytest.mark.parametrize(
    ("zone", "piece", "late"),
    [
        ("UTC", {"receiptDate": "2026-03-03T23:00Z"}, True),
        ("UTC", {"receiptDate": "2026-03-04T01:00Z"}, False),
        ("America/Chicago", {"receiptDate": "2026-03-04T01:00Z"}, True),
        ("Asia/Tokyo", {"receiptDate": "2026-03-03T23:00Z"}, False),
        ("America/Chicago", {"receiptDate": "2026-03-04"}, False),
        ("America/Chicago", {"receiptDate": "2026-03-03"}, True),
        ("UTC", {}, False),
        ("UTC", {"receiptDate": "2020-01-01", "receivingStatus": "Received"}, False),
        ("UTC", {"receivingStatus": "Claim sent", "statusUpdatedDate": "2026-03-08", "claimingInterval": 2}, True),
        ("UTC", {"receivingStatus": "Claim delayed", "statusUpdatedDate": "2026-03-08", "claimingInterval": 3}, False),
        ("UTC", {"receivingStatus": "Claim sent", "statusUpdatedDate": "2020-01-01"}, False),
    ],
)
def test_a_piece_turns_late_by_the_librarys_calendar(api, settings, monkeypatch, zone, piece, late):
    settings.TIME_ZONE = zone
    lines = [add(api, "po-lines", claimingActive=active, claimingInterval=7) for active in (True, False)]
    watched, _ = api.create("pieces-batch", pieces=[piece_on(api, line, **piece) for line in lines])["pieces"]
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 3, 10, 12, tzinfo=UTC))
    call_command("mark_late_pieces")
    marked = api.rows("pieces", "receivingStatus==Late and metadata.updatedByUsername==system")
    assert [one["id"] for one in marked] == ([watched["id"]] if late else [])


def test_cleanup_removes_batches_over_a_day_old(api):
    old, recent = add(api, "batch-tracking"), add(api, "batch-tracking")
    BatchTracking.objects.filter(id=old["id"]).update(started=timezone.now() - timedelta(hours=25))
    api.expect(204, "POST", "batch-tracking/cleanup")
    assert api.rows("batch-tracking") == [recent]


def test_a_category_in_use_stays(api):
    category = add(api, "order-template-categories")
    add(api, "order-templates", categoryIds=[category["id"]])
    refused = api.expect(422, "DELETE", f"order-template-categories/{category['id']}")
    assert refused.data["errors"][0]["code"] == "orderTemplateCategoryIsUsed"
