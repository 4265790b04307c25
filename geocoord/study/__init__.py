"""Private. From a station to its study.

Start with `_chain`, which calls each step in turn, and `_result`, which is what comes out.
"""
