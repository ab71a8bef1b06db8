"""The PostgreSQL that runs when no other is configured."""
