"""Devices, workers, resuming, seeds, progress, and what every parameter and paper declares."""
