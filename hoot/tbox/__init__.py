"""The TBox: features, axioms as rules, and terms normalised against them."""
