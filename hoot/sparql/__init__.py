"""SPARQL 1.1: reading a query into the algebra, and writing an expression as one."""
