"""Private. Results, turned into files. Writers recompute nothing."""
