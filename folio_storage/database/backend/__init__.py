"""The database backend: Django's own for PostgreSQL, with tenants and deadlines."""
