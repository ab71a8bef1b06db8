"""Copies a running FOLIO through its API."""
