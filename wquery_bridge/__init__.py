"""WQuery and the wordnet formats, on top of HOOT."""
