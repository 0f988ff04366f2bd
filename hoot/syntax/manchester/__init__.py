"""OWL's Manchester syntax: descriptions, the axioms that Protégé shows, and whole documents."""
