"""Private. What administrations send each other under Article 9: requests, replies and their dates.

Start with `_request` and `_reply`, which say what is asked and answered. Each has its `_letter` and its folder.
"""
