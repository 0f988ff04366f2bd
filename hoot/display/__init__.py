"""Pictures, pages and data frames."""
