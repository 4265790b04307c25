"""Private. `geocoord serve`: a door like the command line, which parses, calls and shows, and holds no rule.

Start with `_routes`. `_calls` makes every call to the rest of geocoord. `_gate`, `_drops` and `_self_contained` keep
strangers and their files out. The page is in static/, from main.js.
"""
