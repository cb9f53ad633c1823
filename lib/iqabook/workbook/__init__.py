"""What notebooks and the pipeline need: parameters, folders, previews and execution."""
