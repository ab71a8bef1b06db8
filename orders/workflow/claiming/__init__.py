"""Late pieces, and claims for them."""
