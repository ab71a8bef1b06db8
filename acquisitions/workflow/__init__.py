"""The library's rules for vendors and funds, which hold for what people do."""

from acquisitions.workflow.funds import BudgetWorkflow, FiscalYearWorkflow
from acquisitions.workflow.vendors import VendorWorkflow

__all__ = ["BudgetWorkflow", "FiscalYearWorkflow", "VendorWorkflow"]
