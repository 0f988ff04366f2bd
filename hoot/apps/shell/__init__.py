"""The interactive shell. Only `terminal` imports prompt_toolkit."""
