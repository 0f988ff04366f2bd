"""The built-in functions and the measures."""
