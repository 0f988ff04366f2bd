"""Consequence-based classification in the description logic EL, with its proofs."""
