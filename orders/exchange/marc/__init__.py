"""MARC records."""
