"""Private. Vector files for a GIS: GeoJSON, and GeoPackages with their QGIS styles.

Start with `_geopackage`.
"""
