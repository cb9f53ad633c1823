"""The parameters' schema, profiles, and where a stage's notebook reads and writes."""
