"""The `iqabook` command."""
