"""Turns a file's bytes into rows of cells."""
