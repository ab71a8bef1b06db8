"""Importing these registers their pages, in the order of the sidebar."""

from acquisitions.admin import vendors, funds, library, methods, units  # isort: skip

__all__ = ["funds", "library", "methods", "units", "vendors"]
