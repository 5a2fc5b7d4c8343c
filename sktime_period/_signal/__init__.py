"""Signal processing on plain arrays, shared by the methods."""
