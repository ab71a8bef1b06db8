"""Moves records in and out."""
