"""Axioms in the form in which they act on objects. Each kind fires and explains itself."""
