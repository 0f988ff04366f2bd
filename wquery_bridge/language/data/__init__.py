"""Datasets as columns, and the relations of a knowledge base that they are drawn from."""
