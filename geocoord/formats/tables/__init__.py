"""Private. Tables in and out: CSV, XLSX, XLS, ODS and Access.

Start with `_reader`. It turns a file into `_cells`, finds the `_headings`, makes the `_binding` of each wanted
column, with the user's `_column_map` if there is one, and hands over each `_row`.
"""
