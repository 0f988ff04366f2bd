"""Reasoning in bulk: saturation for sorts, rules for objects, and the snapshot that they make."""
