"""The two tools for JupyterLab."""
