"""Private. The study of a station without one site: its area is extended from its edge. Appendix 7, § 1.4.

Start with `_contours`. `_area` gives the shape, `_edge` cuts its edge into stretches, and `_edge_search` solves them.
"""
