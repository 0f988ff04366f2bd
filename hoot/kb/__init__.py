"""The knowledge base, as programs see it."""
