"""Private. Pages for print.

Start with `_sheet`, a page as a list of marks. `_flow` lays text over sheets, `_pdf` and `_render` draw them.
"""
