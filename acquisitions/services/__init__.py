"""The storage rules, which every write obeys."""
