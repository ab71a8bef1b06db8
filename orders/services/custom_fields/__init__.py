"""The storage rules of custom fields: their definitions, and the values that records hold for them."""
