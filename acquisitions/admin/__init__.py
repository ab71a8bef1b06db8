"""Importing these registers their pages, in the order of the sidebar."""

from acquisitions.admin import vendors, funds, library  # isort: skip
from acquisitions.admin.methods import AcquisitionMethodAdmin
from acquisitions.admin.units import ACTS, MembershipAdmin, UnitAdmin

__all__ = ["ACTS", "AcquisitionMethodAdmin", "MembershipAdmin", "UnitAdmin", "funds", "library", "vendors"]
