"""A package for each paper, described by the `PAPER` in its paper.py. None imports another."""
