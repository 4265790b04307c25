"""Private. The offline web map that all our pages are built on.

Start with `_map`, and in the browser with `page.js`.
"""
