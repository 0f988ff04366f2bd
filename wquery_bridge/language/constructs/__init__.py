"""The constructs of WQuery. Each checks its static types, and runs for many rows at once."""
