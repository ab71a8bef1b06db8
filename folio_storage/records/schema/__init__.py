"""The values that a record holds: what each field takes, and how JSON, days and numbers are written."""
