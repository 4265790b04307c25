"""Private. Rec. ITU-R M.1142-2: where a mobile-satellite downlink needs coordination. The command is `pfd`.

Start with `_study`.
"""
