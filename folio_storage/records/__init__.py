"""What a record is, how a resource is declared, and how records are read and written."""
