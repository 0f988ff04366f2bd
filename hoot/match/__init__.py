"""Matching psi-terms on columns: patterns, their planner and joins, for queries and rules alike."""
