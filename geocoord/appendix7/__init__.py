"""Private. The equations and tables of Appendix 7, on numpy arrays: no file of the user's, no map.

Start with `_mode1` and `_mode2`, which find the distances, and `_tables`, which gives their figures.
"""
