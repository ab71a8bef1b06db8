"""What the export worker has sent is marked, so that it is not sent again."""

from tests.events.other_modules import EXPORT, tell
from tests.support.api import new_id, without
from tests.support.samples import add, sample

SENT = "2026-01-05T09:30:00.000+00:00"


def sent_on(api, *lines):
    return [api.get(f"po-lines/{line['id']}").get("lastEDIExportDate") for line in lines]


def test_an_export_is_recorded_and_marks_its_lines_unannounced(api, queued):
    sent, unsent = add(api, "po-lines"), add(api, "po-lines")
    queued()
    export = sample(api, "export-history", id=new_id(), exportedPoLineIds=[new_id(), "no id", sent["id"].upper()])
    tell(EXPORT, export | {"exportDate": 1767605400000, "jobName": None, "addedInALaterRelease": True})
    assert (api.rows("export-history"), sent_on(api, sent, unsent), queued()) == ([export], [SENT, None], [])


def test_a_repeat_does_not_mark_a_line_that_is_to_be_sent_again(api, kafka):
    line = add(api, "po-lines")
    whole = sample(api, "export-history", exportedPoLineIds=[line["id"]])
    for export in whole, {"exportedPoLineIds": [line["id"]]}:
        tell(EXPORT, export)
        assert sent_on(api, line) != [None]
        api.update("po-lines", without(line, "metadata"))
        tell(EXPORT, export)
        assert sent_on(api, line) == [None]
    assert len(api.rows("export-history")) == 2


def test_an_earlier_export_does_not_put_the_date_back(api, kafka):
    line = add(api, "po-lines", lastEDIExportDate=SENT)
    tell(EXPORT, sample(api, "export-history", exportDate="2025-01-01", exportedPoLineIds=[line["id"]]))
    assert (sent_on(api, line), len(api.rows("export-history"))) == ([SENT], 1)


def test_a_jobs_second_file_marks_its_lines_too(api, kafka):
    lines, export = [add(api, "po-lines") for _ in range(2)], sample(api, "export-history")
    for line in lines:
        tell(EXPORT, export | {"id": new_id(), "exportedPoLineIds": [line["id"]]})
    (recorded,) = api.rows("export-history")
    assert (sent_on(api, *lines), recorded["exportedPoLineIds"]) == ([SENT] * 2, [line["id"] for line in lines])


def test_a_bad_field_does_not_leave_the_lines_to_be_sent_again(api, kafka):
    line = add(api, "po-lines")
    tell(
        EXPORT, sample(api, "export-history", vendorId="GOBI", exportDate="today", exportedPoLineIds=[None, line["id"]])
    )
    assert sent_on(api, line) == [api.rows("export-history")[0]["exportDate"]]
