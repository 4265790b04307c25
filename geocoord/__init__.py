"""Coordination areas of satellite earth stations."""
