"""The command, the shell and the server: thin layers over the public classes."""
