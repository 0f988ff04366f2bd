"""Findings: what is wrong with a knowledge base, where, and why."""
