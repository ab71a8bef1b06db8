"""Reads and writes the files that libraries have. It knows no database."""
