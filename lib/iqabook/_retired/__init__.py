"""Code that only the names of earlier releases need. `_moves` leads there, with a warning."""
