"""Filters, colour and pyramids."""
