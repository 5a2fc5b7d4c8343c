"""The command and its file reading."""
