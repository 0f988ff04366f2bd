"""A wordnet in a knowledge base: its model, formats, checks and edits."""
