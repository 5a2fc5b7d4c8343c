"""From a file as people save it to named series. `series` runs the stages.

1. open: `sources`, `tsf`;  2. split: `delimited`, `aligned`, `clean`;
3. find the table: `layout`, `header`;  4. unroll: `across`, `grids`;
5. choose the time: `beside`, `times`, `axes`, `time_parts`;  6. choose the series: `roles`;
7. read the values: `numbers`, `missing_codes`, `counting`.
"""
