"""Splits, opinion scores, and how well scores agree with them."""
