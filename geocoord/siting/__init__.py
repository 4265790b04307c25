"""Private. What would avoid an administration: less power, more shielding, or another site.

Start with `_margins` or `_sites`.
"""
