"""What lines commit and spend, by fund and fiscal year."""
