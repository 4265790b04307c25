"""GeoTIFFs of made-up heights."""

import numpy as np
import rasterio


def write_terrain(path, west, south, east, north, height=0.0, per_degree=60):
    """`height` is a number, or a function of the cells' longitudes and latitudes. NaN is a void."""
    rows, columns = round((north - south) * per_degree), round((east - west) * per_degree)
    longitude, latitude = np.meshgrid(
        west + (np.arange(columns) + 0.5) / per_degree, north - (np.arange(rows) + 0.5) / per_degree
    )
    height_m = height(longitude, latitude) if callable(height) else np.full((rows, columns), height)
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1 / per_degree, 0, west, 0, -1 / per_degree, north)}
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, dtype="float32", **place) as raster:
        raster.write(height_m.astype(np.float32), 1)
    return path
