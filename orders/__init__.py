"""Orders, their lines, titles and pieces, e-resources, and the settings around them."""
