"""Private. Many stations at once: batches, their receipts, and workers on this machine or a Dask cluster.

Start with `_batch`, and for the workers with `_workers`.
"""
