"""Private. Tables in and out: CSV, XLSX, XLS, ODS and Access.

Start with `_reader`. It turns a file into `_cells`, finds the `_headings`, and hands over each `_row`.
"""
