"""One PostgreSQL schema per tenant, holding all of its tables, users included."""
