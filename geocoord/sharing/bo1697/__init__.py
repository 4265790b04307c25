"""Private. Rec. ITU-R BO.1697: the flux-density that a satellite TV dish may be given. The command is `bss-limit`.

Start with `_limit`.
"""
