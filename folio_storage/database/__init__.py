"""PostgreSQL: the backend, the embedded server and the SQL functions."""
