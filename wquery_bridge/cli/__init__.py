"""`hoot wquery`, and the commands of WQuery itself."""
