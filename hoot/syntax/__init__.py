"""The HOOT language: its grammar, and statements as they were written."""
