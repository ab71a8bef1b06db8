"""Importing these registers their pages, in the order of the sidebar."""

from acquisitions.admin import funds, library, methods, vendors

from acquisitions.admin import units  # isort: skip

__all__ = ["funds", "library", "methods", "units", "vendors"]
