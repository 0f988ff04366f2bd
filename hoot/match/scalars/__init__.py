"""Conditions and computed values on columns, for queries and rules alike."""
