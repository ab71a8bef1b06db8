"""Sheets of orders, as libraries and their vendors write them. Their headings are in `orders/headings.toml`."""
