"""The papers' models, a package each."""
