"""Private. The station model, the chain from a station to its result, and the result."""
