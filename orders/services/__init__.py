"""Rules across records, as plain functions. Resources name those that run with every write."""
