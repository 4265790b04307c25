"""Private. File formats as such. Nothing here knows a station or a study.

Every table comes in through `tables._reader`, and every file goes out through `_folder`.
"""
