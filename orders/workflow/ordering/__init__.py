"""An order's life: opening, sending, cancelling, renewing and duplicating it."""
