"""The back end that writes an expression as SPARQL 1.1."""
