"""Private. Heights from the user's terrain files.

Start with `_horizon`. `_tiles` finds and reads the files, and `_mosaic` joins them.
"""
