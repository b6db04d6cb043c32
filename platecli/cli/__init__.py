"""The commands: read the arguments, call one function, set the exit code."""
