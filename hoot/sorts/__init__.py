"""Sorts: the taxonomy, its codes, the built-in sorts, and their meets and joins."""
