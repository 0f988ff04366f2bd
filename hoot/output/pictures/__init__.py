"""Pictures of taxonomies, terms and explanations."""
