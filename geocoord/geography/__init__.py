"""Private. Zones, administrations, terrain and geodesic polygons."""
