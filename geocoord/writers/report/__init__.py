"""Private. A study on paper: report.pdf and the diagrams.

Start with `_document`, and for one diagram with `_diagram_page`.
"""
