"""HOOT, a reasoner for order-sorted feature logic."""
