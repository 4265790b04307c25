"""Private. What follows a result: requests, screening, margins and site maps."""
