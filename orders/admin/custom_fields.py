from django.contrib import admin

from folio_storage.staff.pages import RecordAdmin
from orders.models import CustomField


@admin.register(CustomField)
class CustomFieldAdmin(RecordAdmin[CustomField]):
    menu = ("Lists", "edit_note")
    columns = ("name", "entityType", "type")
    search_fields = ("name", "helpText")
    sort = "order"
