"""Signal processing that several methods share. It knows arrays, and nothing of times or options.

Each module stands alone. `stacks` has the rules for arithmetic on several series at once.
"""
