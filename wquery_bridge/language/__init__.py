"""WQuery, the language: its syntax, and the evaluator beneath `interpreter`."""
