"""When each season ran.

`spells` is `detect_timeline`, and reads as its outline. It runs the detector on `segments` of the
series, makes `templates` of what they hold, and puts `cuts` where one gives way to another.
"""
