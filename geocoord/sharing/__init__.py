"""The four sharing Recommendations."""
