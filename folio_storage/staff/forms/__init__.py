"""Forms and their inputs, and what makes sure that a form is stored once and never lost."""
