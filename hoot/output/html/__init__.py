"""Pages for a browser and for Jupyter."""
