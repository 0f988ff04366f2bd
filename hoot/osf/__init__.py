"""Psi-terms and their normaliser: unification, feature propagation and subsumption."""
