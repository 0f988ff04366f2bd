"""The back end that evaluates an expression on the index."""
