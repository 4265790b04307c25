"""Private. Rec. ITU-R SA.1027-5: criteria that protect Earth-exploration stations. The command is `protect`.

Start with `_question`.
"""
