"""The rating tool for JupyterLab, and what it shares with notebooks/explore.ipynb."""
