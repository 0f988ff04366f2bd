"""RDF, OWL and OBO, in and out."""
