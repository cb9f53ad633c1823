"""Pretrained networks: where their weights come from, and the backbones that hold them."""
