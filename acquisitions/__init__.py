"""Acquisitions units and methods, vendors, funds and budgets, and the library's own details."""
