"""Typed schemas of params.yaml, a module per section so that stages depend only on their own."""
