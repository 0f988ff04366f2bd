"""Psi-terms: building, unifying, comparing and printing them."""
