"""Build the map layers in geocoord/data from public sources. See README.md in this folder."""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import rasterio
import shapely
from numpy.typing import NDArray
from sources import BASEMAP, COUNTRIES, HEIGHTS, TOWNS, load_sources, load_towns
from territories import build_territories, read_table
from towns import towns_csv
from zones import COLOURS, COLUMNS, ROWS, TRANSFORM, build_zones, large_lakes

PROJECT = Path(__file__).resolve().parent.parent
DATA = PROJECT / "geocoord" / "data"
# Short enough that an edge keeps its course when it is projected.
LONGEST_EDGE_DEG = 0.25
# Results quote this: raise it whenever the layers or areas.csv change.
EDITION = 2

DESCRIPTIONS = {
    "boundaries": f"geocoord boundaries {EDITION}: Natural Earth 5.1.1 at 1:10m, with ITU symbols and added islands",
    "zones": f"geocoord zones {EDITION}: 30″ cells from Natural Earth 1:10m and Mapzen heights at 5′",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=PROJECT / "build" / "layers", help="folder for the downloads")
    parser.add_argument("--output", type=Path, default=DATA, help="folder for the layers")
    options = parser.parse_args()

    report("Reading " + ", ".join(" ".join(package) for package in (COUNTRIES, BASEMAP, HEIGHTS, TOWNS)))
    sources = load_sources(options.cache)
    report("Assigning land to units")
    units = build_territories(sources)
    if unmatched := set(units) ^ {row["unit_id"] for row in read_table(DATA / "areas.csv")}:
        sys.exit(f"These units lack either land or a row in areas.csv: {', '.join(sorted(unmatched))}")
    territories = as_layer(units, "unit_id")
    lakes = as_layer(large_lakes(sources.lakes), "name")
    report("Drawing the zones")
    zones = build_zones(territories.geometry.to_numpy(), lakes.geometry.to_numpy(), sources.height_m)

    with tempfile.TemporaryDirectory() as name:
        staged = Path(name)
        write_boundaries(staged / "boundaries.gpkg", {"territories": territories, "lakes": lakes})
        write_zones(staged / "zones.tif", zones)
        (staged / "towns.csv").write_bytes(towns_csv(load_towns(options.cache)))
        text = json.dumps(DESCRIPTIONS, indent=2, ensure_ascii=False) + "\n"
        (staged / "layers.json").write_bytes(text.encode())
        options.output.mkdir(parents=True, exist_ok=True)
        for path in sorted(staged.iterdir()):
            report(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB")
            shutil.move(path, options.output / path.name)


def report(message: str) -> None:
    print(message, file=sys.stderr)


def as_layer(shapes: dict[str, shapely.Geometry], field: str) -> gpd.GeoDataFrame:
    """One polygon a row, in an order that depends on the shapes alone."""
    parts, index = shapely.get_parts(shapely.normalize(list(shapes.values())), return_index=True)
    dense = shapely.orient_polygons(shapely.segmentize(parts, LONGEST_EDGE_DEG))
    return gpd.GeoDataFrame({field: np.array(list(shapes))[index]}, geometry=dense, crs="EPSG:4326")


def write_boundaries(path: Path, layers: dict[str, gpd.GeoDataFrame]) -> None:
    # A fixed date makes a rebuild give the same bytes. Older QGIS warns of GeoPackage versions above 1.2.
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    for name, layer in layers.items():
        pyogrio.write_dataframe(layer, path, layer=name, dataset_options={"VERSION": "1.2"})


def write_zones(path: Path, zones: NDArray[np.uint8]) -> None:
    grid = {"width": COLUMNS, "height": ROWS, "crs": "EPSG:4326", "transform": TRANSFORM}
    storage = {"tiled": True, "blockxsize": 256, "blockysize": 256, "compress": "deflate"}
    with rasterio.open(path, "w", driver="GTiff", count=1, dtype="uint8", **grid, **storage) as raster:
        raster.write_colormap(1, COLOURS)
        raster.set_band_description(1, "Radio-climatic zone: 1 A1, 2 A2, 3 B, 4 C, 5 A2 within 70 km of B or C")
        raster.write(zones, 1)
        # Without overviews a GIS decodes the whole raster to draw the world.
        raster.build_overviews([8, 32])


if __name__ == "__main__":
    main()
