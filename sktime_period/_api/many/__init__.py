"""Many series at once.

`table` is `detect_many`, and `common` is `detect_common`, which decides from a `tally`. Both send
chunks to workers by `parallel` or `dask_frames`, where `batches` runs the detector.
"""
