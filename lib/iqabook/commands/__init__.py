"""One function for each command. Its signature gives the flags, and its docstring the help."""
