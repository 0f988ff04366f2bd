"""Whole knowledge bases, written out."""
