"""Times, calendars and clocks. Nothing here knows a series beyond its times and values.

Start at `axis`, which maps times to steps; `inference` finds the axis and `step_times` maps back.
`cycles` counts the seasons on an axis, `parsing` and `durations` read what users write.
"""
