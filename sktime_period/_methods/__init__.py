"""The methods: a module or a folder each, on plain arrays.

`interface` says what a detection method takes and gives, and `registry` names them all;
`autoperiod` is the shortest to read. `adjustment/` fits what `transform` removes.
"""
