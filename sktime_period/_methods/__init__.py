"""The algorithms: arrays in, result out."""
