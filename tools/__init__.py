"""Programs for working on HOOT, which are not in the wheel."""
