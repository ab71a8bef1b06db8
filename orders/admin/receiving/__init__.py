"""The receiving desk, and the pages of pieces and titles."""
