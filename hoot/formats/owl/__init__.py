"""RDFS and OWL: triples to axioms and back, and OWL's own syntaxes."""
