"""Receiving pieces, and the statuses that follow from them."""
