"""Full-reference metrics, a module per family; `catalogue` builds them by name."""
