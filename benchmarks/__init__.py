"""Measures the product at a large library's size. Run it with `make bench`."""
