from django.contrib import admin

from acquisitions.models import Vendor
from folio_storage.staff.listed import ListedAdmin


@admin.register(Vendor)
class VendorAdmin(ListedAdmin[Vendor]):
    menu = ("Vendors and funds", "storefront")
    columns = ("name", "code", "status", "vendorCurrencies", "discountPercent")
    filters = ("status",)
