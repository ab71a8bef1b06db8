"""The lists whose records can be merged."""

from acquisitions.models import FiscalYear, Fund, Vendor
from folio_storage.records.mergers import mergers
from inventory.models import Location, MaterialType
from orders.workflow import merging

mergers[Vendor] = merging.VendorMerger()
mergers[Fund] = merging.FundMerger()
mergers[FiscalYear] = merging.FiscalYearMerger()
mergers[Location] = merging.LocationMerger()
mergers[MaterialType] = merging.ListMerger()
