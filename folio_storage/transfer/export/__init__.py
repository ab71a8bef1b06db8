"""Writes records into files."""
