"""Private. The neighbour's examination: which of its stations an earth station concerns.

Start with `_terrestrial`, whose rules are in `_verdicts`. `_earth_stations` is the check of No. 9.17A.
"""
