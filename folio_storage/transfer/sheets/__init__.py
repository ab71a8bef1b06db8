"""Turns rows of cells into documents: which resource, which fields and which values they mean."""
