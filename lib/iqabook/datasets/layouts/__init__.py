"""Public datasets in their official layouts, as tables of pairs."""
