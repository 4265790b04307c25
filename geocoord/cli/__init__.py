"""Private. The command line. A command parses, calls and prints, and imports what is heavy only when it runs.

Start with `_app`. Each command is the module of its name; a module that is no command serves several.
"""
