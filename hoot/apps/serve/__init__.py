"""A read-only SPARQL endpoint over a knowledge base, which also takes HOOT queries."""
