"""Scoring, and how well scores agree with opinion."""
