"""Data that lives in a SPARQL store, while the TBox stays here."""
