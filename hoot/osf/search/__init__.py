"""Normalisation with choices, which decides any term against all of OWL 2 DL."""
