"""Input, time axes and result types: the bottom layer."""
