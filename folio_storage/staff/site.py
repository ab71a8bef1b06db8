from unfold.sites import UnfoldAdminSite


class StaffSite(UnfoldAdminSite):
    index_title = "Home"
