"""Pages for the small resources."""

from django.contrib import admin
from django.http import HttpRequest

from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Section, page_url
from folio_storage.staff.records.record_admin import RecordAdmin
from orders import models
from orders.models.configuration import Affix


@admin.register(models.RoutingList)
class RoutingListAdmin(RecordAdmin[models.RoutingList]):
    menu = ("Receiving", "route")
    introduction = "Who sees each new issue of a serial, in turn."
    columns = ("name", "poLineId", "userIds")
    filters = ("userIds: Person",)
    search_fields = ("name", "poLineId")
    sort = "name"
    sections = (Section("", "name poLineId userIds notes"),)
    help_texts = {"userIds": "Add a reader who does not sign in under Lists → Names, as a person."}


@admin.register(models.Prefix, models.Suffix)
class AffixAdmin(RecordAdmin[Affix]):
    menu = ("Lists", "tag")
    introduction = "Offered when an order is added. Use letters and digits only."
    columns = ("name", "description", "deprecated")
    filters = ("deprecated",)
    search_fields = ("name", "description")
    sort = "name"


@admin.register(models.ReasonForClosure)
class ReasonAdmin(RecordAdmin[models.ReasonForClosure]):
    menu = ("Lists", "do_not_disturb_on")
    columns = ("reason", "source")
    filters = ("source",)
    search_fields = ("reason",)
    sort = "reason"


@admin.register(models.OrderTemplate)
class TemplateAdmin(RecordAdmin[models.OrderTemplate]):
    menu = ("Lists", "content_copy")
    introduction = "What a new order and its lines start from. To make one, press Save as template on an order."
    columns = ("templateName", "templateCode", "categoryIds", "templateDescription")
    filters = ("categoryIds: Category",)
    search_fields = ("templateName", "templateCode", "templateDescription")
    sort = "templateName"

    def buttons(self, request: HttpRequest, record: models.OrderTemplate) -> list[Button]:
        new = Button("New order", page_url(models.PurchaseOrder, "add", template=record.id), primary=True)
        return [new] if actor_of(request).may(Operation.CREATE, models.PurchaseOrder) else []


@admin.register(models.OrderTemplateCategory)
class CategoryAdmin(RecordAdmin[models.OrderTemplateCategory]):
    menu = ("Used by FOLIO", "category")
    columns = search_fields = ("name",)
    sort = "name"


@admin.register(models.Setting)
class SettingAdmin(RecordAdmin[models.Setting]):
    menu = ("Used by FOLIO", "tune")
    introduction = "Kept for FOLIO's other modules. They have no effect here."
    columns = search_fields = ("key", "value")
    sort = "key"


class KeptByFolio(RecordAdmin[R]):
    """Records that only FOLIO's other modules make."""

    def has_add_permission(self, request: HttpRequest, obj: R | None = None) -> bool:
        return False


@admin.register(models.OrderInvoiceRelationship)
class InvoiceLinkAdmin(KeptByFolio[models.OrderInvoiceRelationship]):
    menu = ("Used by FOLIO", "request_quote")
    introduction = "Which invoices pay for which orders."
    columns = filters = ("purchaseOrderId", "invoiceId")
    search_fields = ("purchase_order.poNumber==", "invoiceId")


@admin.register(models.ExportHistory)
class ExportHistoryAdmin(KeptByFolio[models.ExportHistory]):
    menu = ("Used by FOLIO", "send")
    introduction = "Orders and claims that FOLIO has sent to vendors."
    columns = ("record: Job", "exportDate", "exportType", "vendorName", "jobStatus")
    filters = ("vendorId", "exportDate")
    search_fields = ("jobName", "exportFileName", "vendorName")
    sort = "-exportDate"
    sections = (Section("", "jobName jobStatus exportDate exportType exportMethod exportFileName vendorId vendorName"),)


@admin.register(models.BatchTracking)
class BatchTrackingAdmin(KeptByFolio[models.BatchTracking]):
    menu = ("Used by FOLIO", "pending_actions")
    introduction = "How far FOLIO has come in making a line's items."
    columns = ("record: Batch", "processedCount", "createdDate")
    filters = ("createdDate",)
    sort = "-createdDate"
