"""The desk's form for a run of a serial's issues."""

import re
from dataclasses import asdict, fields
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from folio_storage.records.errors import Refused
from folio_storage.staff.forms.single_inputs import DayField
from folio_storage.staff.page_work import sentence
from folio_storage.staff.parts import Panel
from orders.admin.base import reporting
from orders.models import Title
from orders.workflow.problems import BELIEVABLE_YEARS
from orders.workflow.receiving import patterns, serials
from orders.workflow.receiving.patterns import MONTHS, Pattern

MONTH_NAMES = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
MOST_ISSUES = 366


def _optional_number(label: str, lowest: int, highest: int, help_text: str = "") -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=lowest, max_value=highest, required=False, help_text=help_text)


class RunForm(forms.Form):
    first = DayField(label="First issue expected")
    frequency = forms.ChoiceField(choices={name: name for name in patterns.CHOICES}, initial="Monthly")
    per_year = _optional_number("Issues a year", 1, 365, f"Only for “{patterns.SO_MANY_A_YEAR}”.")
    count = forms.IntegerField(label="Number of issues", min_value=1, max_value=MOST_ISSUES, initial=12)
    first_number = _optional_number("Number them from", 0, 10**6)
    first_volume = _optional_number("Volume of the first", 0, 10**6)
    volume_months = forms.CharField(label="A volume begins in", required=False, initial="Jan")
    restarts = forms.BooleanField(label="Each volume starts again at no. 1", required=False)
    skipped = forms.CharField(label="Months with no issue", required=False, help_text="Such as Aug, Dec.")
    combined = forms.CharField(label="Combined months", required=False, help_text="Such as Jul/Aug, Dec/Jan.")
    combined_count_once = forms.BooleanField(label="A combined issue has one number", required=False)

    def clean_first(self) -> date:
        first = self.cleaned_data["first"]
        if first.year not in BELIEVABLE_YEARS:
            raise forms.ValidationError("Check the year.")
        return first

    def clean_volume_months(self) -> list[int]:
        return _months(self.cleaned_data["volume_months"]) or [1]

    def clean_skipped(self) -> list[int]:
        return _months(self.cleaned_data["skipped"])

    def clean_combined(self) -> list[list[int]]:
        """Returns the months of each combined issue. `Jun-Aug` and `Jun/Jul/Aug` are the same three."""
        groups = [_months(part) for part in re.split("[,;]", self.cleaned_data["combined"]) if part.strip()]
        if any(len(set(months)) < 2 for months in groups):
            raise forms.ValidationError("Join the months of each combined issue with a slash, as in Jul/Aug.")
        spans = [_span(months[0], months[-1]) for months in groups]
        if len({month for span in spans for month in span}) < sum(map(len, spans)):
            raise forms.ValidationError("A month can be in only one combined issue.")
        return spans

    def clean(self) -> dict[str, Any]:
        is_counted = self.cleaned_data.get("frequency") == patterns.SO_MANY_A_YEAR
        if "per_year" in self.cleaned_data and is_counted != bool(self.cleaned_data["per_year"]):
            advice = f"Leave this empty, or choose the frequency “{patterns.SO_MANY_A_YEAR}”."
            self.add_error("per_year", "Say how many." if is_counted else advice)
        return self.cleaned_data

    @property
    def pattern(self) -> Pattern:
        return Pattern(**{field.name: self.cleaned_data[field.name] for field in fields(Pattern)})


def carrying_on(title: Title) -> dict[str, object]:
    """The form's values for a year's issues after the title's last, if it has any."""
    if not (pattern := serials.next_run(title)):
        return {}
    return asdict(pattern) | {
        "count": min(serials.issues_in_a_year(pattern), MOST_ISSUES),
        "volume_months": ", ".join(MONTHS[month - 1] for month in pattern.volume_months),
        "skipped": ", ".join(MONTHS[month - 1] for month in pattern.skipped),
        "combined": ", ".join(f"{MONTHS[span[0] - 1]}/{MONTHS[span[-1] - 1]}" for span in pattern.combined),
    }


def preview_panel(title: Title, form: RunForm) -> Panel | None:
    try:
        run = serials.run_preview(title, form.pattern, form.cleaned_data["count"])
    except Refused as refusal:
        form.add_error(None, sentence(str(refusal)))
        return None
    per_issue = len(serials.copies_per_issue(title.po_line))
    rows = [
        [issue.enumeration, issue.chronology, str(issue.due), "Here already, so passed over" if exists else per_issue]
        for issue, exists in run
    ]
    return Panel("Preview: nothing is added yet", ["Issue", "Date on the cover", "Expected", "Pieces"], rows, "")


def add_run(request: HttpRequest, title: Title, form: RunForm) -> bool:
    with reporting(request, "No issues were added") as work:
        run = serials.run_add(title, form.pattern, form.cleaned_data["count"], work)
        new = sum(not exists for _, exists in run)
        per_issue = len(serials.copies_per_issue(title.po_line))
        each = f", with {per_issue} pieces for each" if per_issue > 1 and new else ""
        said = f"Added {new} issue{pluralize(new)}{each}."
        passed = f" Passed over {len(run) - new} that the title has already." if new < len(run) else ""
        messages.add_message(request, messages.SUCCESS if new else messages.WARNING, said + passed)
        return True
    return False


def _months(text: str) -> list[int]:
    """Reads months by name, by the start of a name, or by number. A hyphen spans the months between."""
    months: list[int] = []
    for dash, word in re.findall(r"([-–]?)\s*([^\s,;/.&–-]+)", text.lower().replace(" and ", ",")):
        known = (
            number
            for number, name in enumerate(MONTH_NAMES, 1)
            if (len(word) > 2 and name.startswith(word)) or word.lstrip("0") == str(number)
        )
        if not (month := next(known, None)):
            raise forms.ValidationError(f"“{word}” is not a month.")
        months += _span(months[-1], month)[1:] if dash and months else [month]
    return months


def _span(first: int, last: int) -> list[int]:
    return [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]
