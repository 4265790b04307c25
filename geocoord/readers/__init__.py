"""Private. The users' files, turned into checked models."""
