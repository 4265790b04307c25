"""Writes terrain.tif, the made-up ground of station.toml: `python examples/paths/make_terrain.py`.

It lies where south-eastern Sicily and Malta do, and has their coasts, but none of its heights is real.
"""

from pathlib import Path

import numpy as np
import rasterio

from geocoord.geography._zones import bundled_zones

WEST_DEG, NORTH_DEG, CELL_DEG = 14.0, 37.8, 15 / 3600
ROWS, COLUMNS = 480, 288
# Latitude and longitude, height in metres, width north-south and east-west in degrees.
HILLS = [(36.93, 14.6, 900, 0.04, 0.3), (37.25, 14.5, 350, 0.15, 0.4), (35.9, 14.4, 60, 0.06, 0.08)]
FIRST_SEA_ZONE = 3


def write(path: Path) -> None:
    latitude = NORTH_DEG - (np.arange(ROWS)[:, np.newaxis] + 0.5) * CELL_DEG
    longitude = WEST_DEG + (np.arange(COLUMNS) + 0.5) * CELL_DEG
    hills_m = sum(
        top * np.exp(-(((latitude - north) / long) ** 2) - ((longitude - east) / wide) ** 2)
        for north, east, top, long, wide in HILLS
    )
    height_m = np.where(bundled_zones().at(longitude, latitude) < FIRST_SEA_ZONE, 5 + hills_m, 0).round()
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(CELL_DEG, 0, WEST_DEG, 0, -CELL_DEG, NORTH_DEG)}
    packing = {"dtype": "int16", "compress": "deflate", "predictor": 2}
    with rasterio.open(path, "w", driver="GTiff", width=COLUMNS, height=ROWS, count=1, **place, **packing) as raster:
        raster.write(height_m.astype(np.int16), 1)


if __name__ == "__main__":
    write(Path(__file__).with_name("terrain.tif"))
