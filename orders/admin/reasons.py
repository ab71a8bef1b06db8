from django import forms

from orders.models import ReasonForClosure


class CloseForm(forms.Form):
    """Why an order is closed, or a line cancelled."""

    reason = forms.ModelChoiceField(ReasonForClosure.objects.order_by("reason"), empty_label="")
    note = forms.CharField(required=False)
