"""Private. The detailed study of a path over the user's terrain: P.452 in clear air, and Annex 2 for rain.

Start with `_study`, which judges the stations that a screening leaves. `_single` is one path alone, without a verdict.
"""
