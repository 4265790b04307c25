"""Private. The command line: it joins readers, studies and writers."""
