"""Private. From any input to stations: station files, spreadsheets, SpaceCap filings and saved results.

Start with `_stations`, the one door. `_inputs` gathers all that a command is given.
"""
