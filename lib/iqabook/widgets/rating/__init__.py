"""A rating study in JupyterLab."""
