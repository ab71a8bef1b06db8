"""The pages of order lines and e-resources."""
