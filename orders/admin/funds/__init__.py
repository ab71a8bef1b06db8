"""The pages of funds, fiscal years and budgets, with the figures that come from orders."""

from orders.admin.funds import additions

__all__ = ["additions"]
