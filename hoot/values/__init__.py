"""Datatypes, the values of literals, and sets of values."""
