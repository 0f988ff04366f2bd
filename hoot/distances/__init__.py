"""Shortest paths and similarity in a hierarchy of integer nodes."""
