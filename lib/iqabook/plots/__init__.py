"""Figures that several notebooks or commands draw. Restyling them retrains nothing."""
