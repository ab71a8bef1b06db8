"""The pages of the small lists, and of custom fields."""
