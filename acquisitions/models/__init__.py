"""The tables of acquisitions."""

from acquisitions.models.funds import Budget, FiscalYear, Fund
from acquisitions.models.library import LibraryDetails
from acquisitions.models.methods import AcquisitionMethod, Source
from acquisitions.models.units import Membership, Unit
from acquisitions.models.vendors import Vendor

__all__ = [
    "AcquisitionMethod",
    "Budget",
    "FiscalYear",
    "Fund",
    "LibraryDetails",
    "Membership",
    "Source",
    "Unit",
    "Vendor",
]
