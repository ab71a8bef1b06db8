"""The page that saves an order as a template."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.errors import Refused
from folio_storage.records.registry import resource_for
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.forms.record_form import RecordForm
from folio_storage.staff.page_work import work_of
from folio_storage.staff.parts import page_url
from orders.models import OrderTemplate, PurchaseOrder
from orders.workflow.ordering import order_templates


def template_page(
    order_admin: ResourceAdmin[PurchaseOrder], request: HttpRequest, order: PurchaseOrder
) -> HttpResponse:
    shape, sent = resource_for(OrderTemplate).layout.shape, request.POST if request.method == "POST" else None
    form = RecordForm(request, shape, ["templateName", "templateDescription"], {}, sent)
    form.fields["templateName"].widget.attrs["autofocus"] = True
    if form.is_valid():
        try:
            with work_of(request) as work:
                template = order_templates.template_create(order, form.applied_to({}), work)
        except Refused as refusal:
            form.show_refusal(refusal, "template")
        else:
            messages.success(request, f"Saved the template “{template}”. It is offered when you add an order.")
            return redirect(page_url(order))
    title = f"Save order {order} as a template"
    return order_admin.page(
        request, "staff/order_template.html", title, original=order, form=form, back=page_url(order)
    )
