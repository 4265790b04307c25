"""Private. What the Radio Regulations say round the contour: which provision, which limits, and bands with no row.

Start with `_checks`, which holds each link against `_article21` and `_footnote_limits`. `_provision` decides
between Nos. 9.15 and 9.17, and `_allocations` answers for a band without a contour.
"""
