"""Reads records. PostgreSQL writes their JSON, so no model instance is built."""
