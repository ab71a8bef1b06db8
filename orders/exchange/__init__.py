"""What goes to and comes from outside the library."""
