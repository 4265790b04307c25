"""Writes terrain.tif, the made-up island of terrain.toml: `python examples/make_terrain.py`.

It stands where Malta does, but none of its heights is real.
"""

from pathlib import Path

import numpy as np
import rasterio

LATITUDE_DEG, LONGITUDE_DEG = 35.93, 14.44
CELL_DEG = 6 / 3600
VOID = -32768
# Kilometres east and north of the station, height in metres, width east-west and north-south in kilometres.
HILLS = [
    (0, 1, 40, 5, 4),
    (-2.5, 4, 330, 1.6, 1.2),
    (0.5, 5, 420, 1.4, 1.3),
    (3.5, 3.5, 260, 1.2, 1.5),
    (4, -1, 110, 0.8, 1.2),
    (-16, 3, 520, 1.5, 2.5),
]


def write(path: Path) -> None:
    rows, columns = 1201, 1441  # a little over 100 km each way
    north_km = (rows // 2 - np.arange(rows))[:, np.newaxis] * CELL_DEG * 111
    east_km = (np.arange(columns) - columns // 2) * CELL_DEG * 90
    height_m = sum(
        top * np.exp(-(((east_km - east) / wide) ** 2) - ((north_km - north) / long) ** 2)
        for east, north, top, wide, long in HILLS
    )
    height_m = np.maximum(height_m - 10, 0).round()
    height_m[np.hypot(east_km - 3.6, north_km - 3.6) < 0.45] = VOID  # Radar terrain often lacks a summit.
    west_deg, north_deg = LONGITUDE_DEG - columns / 2 * CELL_DEG, LATITUDE_DEG + rows / 2 * CELL_DEG
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(CELL_DEG, 0, west_deg, 0, -CELL_DEG, north_deg)}
    packing = {"dtype": "int16", "nodata": VOID, "compress": "deflate", "predictor": 2, "tiled": True}
    with rasterio.open(path, "w", driver="GTiff", width=columns, height=rows, count=1, **place, **packing) as raster:
        raster.write(height_m.astype(np.int16), 1)


if __name__ == "__main__":
    write(Path(__file__).with_name("terrain.tif"))
