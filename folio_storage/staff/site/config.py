from django.contrib.admin.apps import AdminConfig


class StaffAdminConfig(AdminConfig):
    default_site = "folio_storage.staff.site.admin_site.StaffSite"
