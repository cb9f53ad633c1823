"""Image pairs on disk, their ratings and opinion scores, and their splits."""
