"""The kit beneath everything: columns of ids, their dictionary, relations, tables and graphs."""
