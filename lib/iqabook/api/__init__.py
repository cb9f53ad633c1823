"""What the commands and the public functions on DataFrames share."""
