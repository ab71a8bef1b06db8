"""The library's rules for vendors and funds, which hold for what people do."""
