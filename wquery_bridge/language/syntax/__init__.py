"""From the text of scripts and queries to the nodes of the language."""
