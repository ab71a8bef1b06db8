"""The lists that orders depend on, such as units, vendors and custom fields."""
