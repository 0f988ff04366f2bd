"""Questions in plain English, which are read where the report's grammar does not fit."""
