"""The staff pages' template filters."""
