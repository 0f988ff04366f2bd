"""Writing terms, answers and whole knowledge bases."""
