"""Pictures, tables, archives, downloads and checkpoints on disk."""
