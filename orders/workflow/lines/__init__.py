"""A line's own values: its price, copies, numbers and terms."""
