"""Private. The Earth as the studies need it: zones, boundaries, heights and geodesy.

Start with `_plane`, the projection about a station in which all geometry is done, then `_zones` and `_boundaries`.
"""
