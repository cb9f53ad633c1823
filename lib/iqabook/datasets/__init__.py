"""Rated and unrated image pairs on disk."""
