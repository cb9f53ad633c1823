"""CONTRIQUE on synthetic images (Madhusudana et al., 2022): an encoder that learns distortions."""
