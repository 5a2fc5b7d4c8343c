"""Trend and seasons at any times (Eckner, 2012), with his proposed extensions."""
