"""The syntaxes of RDF, to and from triples of ids."""
