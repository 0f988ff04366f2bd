"""Queries: normalised against the TBox, then planned and joined on the index."""
