"""The saved knowledge base: one file, which opens by being mapped into memory."""
