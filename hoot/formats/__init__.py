"""File formats other than HOOT's own language: RDF, OWL, OBO and the saved file."""
