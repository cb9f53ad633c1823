"""Devices, workers, resuming, seeds, progress, and what every parameter shares."""
