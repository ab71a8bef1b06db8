from acquisitions.models import Vendor
from folio_storage.directory.listed import ListedWorkflow


class VendorWorkflow(ListedWorkflow[Vendor]):
    pass
