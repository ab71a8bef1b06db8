"""Makes the staff site Django's default admin site."""

from django.contrib.admin.apps import AdminConfig


class StaffAdminConfig(AdminConfig):
    default_site = "folio_storage.staff.site.admin_site.StaffSite"
