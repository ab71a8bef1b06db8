"""Takes rows from any source through the API's validation and rules, a chunk at a time."""
