"""Backs up and restores whole tenants."""
