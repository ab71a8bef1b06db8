"""Users, their tokens and their roles."""
