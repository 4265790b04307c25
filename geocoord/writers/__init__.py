"""Private. From a study to files. Writers recompute no distance.

Start with `_outputs`, which names the writer of each format.
"""
