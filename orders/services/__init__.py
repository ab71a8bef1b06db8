"""The storage rules, which every write obeys. The library's own rules are in `orders.workflow`."""
