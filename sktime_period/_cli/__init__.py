"""The command. `main` parses the arguments, `run` has the steps, and `reading/` reads the files."""
