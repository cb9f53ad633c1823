"""CONTRIQUE on synthetic images (Madhusudana et al., 2022): an encoder that learns distortions."""

MODEL_NAMES = ("contrique", "contrique_fr", "brisque")
