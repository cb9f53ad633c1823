"""VAE-QA (Raviv and Chechik, 2024): a head on the features of a frozen generative encoder."""

MODEL_NAMES = ("vae_qa", "vae_qa_probe")
