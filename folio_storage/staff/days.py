"""A day on a form that is not a record's."""

from typing import Any

from django import forms

AS_WRITTEN = "%Y-%m-%d"


class DayField(forms.DateField):
    """It takes only the year first, as 03/04/2026 could be either of two days."""

    def __init__(self, **options: Any) -> None:
        widget, faults = forms.DateInput({"type": "date"}, AS_WRITTEN), {"invalid": "Write it as 2026-03-01."}
        super().__init__(widget=widget, input_formats=[AS_WRITTEN], error_messages=faults, **options)
