"""The report, the chapters' helpers, and `iqabook verify`."""
