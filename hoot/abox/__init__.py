"""The ABox: objects as columns, normalised in bulk and indexed by sort."""
