"""Warnings that have no bearing on consistency."""
