"""From a file as people save it to named series. Start at `series`."""
