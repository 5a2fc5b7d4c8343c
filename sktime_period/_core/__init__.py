"""Input and results: the bottom layer.

Start at `input`, which turns any series into `Rows` and a `Sample`, and at `results`. `collection`
and `frames` split containers of many series, `grid` numbers the steps of a regular one, and
`time/` has all that knows of calendars and clocks.
"""
