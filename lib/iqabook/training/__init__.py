"""The one training loop, which every model shares."""
