"""The letters that carry orders and claims to vendors."""
