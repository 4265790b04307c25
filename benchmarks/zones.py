"""Our zones against another map, at seeded coastal sites: `python benchmarks/zones.py rcz.tif [SITES] [shore]`.

rcz.tif is the map of radio-climatic zones in crc-covlib (Communications Research Centre Canada): 1 is sea, 3 coastal
land and 4 inland. It does not tell cold sea from warm, so that is taken from ours.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import rasterio
import shapely
from measure import report

from geocoord.appendix7._climate import Zone
from geocoord.geography._boundaries import bundled_boundaries
from geocoord.geography._zones import CELLS_PER_DEG, Zones, bundled_zones
from geocoord.station._station import make_station
from geocoord.study._drawing import ON_LOW_COASTS, draw
from geocoord.study._map_layers import layers_for
from geocoord.study._options import Options
from geocoord.study._selection import select
from geocoord.study._site_or_area import locate_station

OPTIONS = Options(auxiliary_db=(), avoidance_deg=())
LINK = {
    "name": "downlink",
    "direction": "receive",
    "band_mhz": [3400, 4200],
    "gain_dbi": 50,
    "noise_temperature_k": 100,
}


def strip_sites(count: int) -> list[tuple[float, float]]:
    """Evenly over all the land within 50 km of the sea, between 55° S and 65° N."""
    random, zones, sites = np.random.default_rng(2027), bundled_zones(), []
    while len(sites) < count:
        north, east = np.degrees(np.arcsin(random.uniform(-0.819, 0.906))), random.uniform(-180, 180)
        on_land = zones.at(east, north) < Zone.B
        if on_land and (zones.along(north, east, np.arange(0.0, 360, 5), 0, 50) >= Zone.B).any():
            sites.append((round(float(north), 4), round(east, 4)))
    return sites


def shore_sites(count: int) -> list[tuple[float, float]]:
    """Within about 10 km of the shore. Each territory is as likely as any other, so small islands prevail."""
    random, land, sites = np.random.default_rng(2027), bundled_boundaries().in_box((-180, -55, 180, 65)).merged(), []
    shapes = list(land.values())
    while len(sites) < count:
        shape = shapes[random.integers(len(shapes))]
        corners = shapely.get_coordinates(shape)
        east, north = (corners[random.integers(len(corners))] + random.uniform(-0.1, 0.1, 2)).tolist()
        around = np.linspace(-0.25, 0.25, 11)
        if (
            shapely.contains_xy(shape, east, north)
            and (bundled_zones().at(east + around, north + around[:, None]) > 2).any()
        ):
            sites.append((round(north, 4), round(east, 4)))
    return sites


@cache
def their_zones(path: str) -> Zones:
    raster = rasterio.open(path)

    def overlay(cells: np.ndarray, west: float, north: float) -> None:
        down, across = ((np.arange(size) + 0.5) / CELLS_PER_DEG for size in cells.shape)
        rows = ((raster.bounds.top - north + down) / raster.res[1]).astype(int)
        columns = ((west + across - raster.bounds.left) / raster.res[0]).astype(int)
        theirs = raster.read(1, window=((rows[0], rows[-1] + 1), (columns[0], columns[-1] + 1)))
        theirs = theirs[np.ix_(rows - rows[0], columns - columns[0])]
        warm = (np.abs(north - down) < 30)[:, np.newaxis] | ((abs(north - 1) > 32) & (cells == Zone.C).any())
        sea = np.where(cells >= Zone.B, cells, np.where(warm, Zone.C, Zone.B))
        cells[:] = np.select([theirs == 1, theirs == 3, theirs == 4], [sea, Zone.A1, Zone.A2], cells)

    return Zones(overlay)


def compare(path: str, site: tuple[float, float]) -> tuple[float, float, list[str], int]:
    """The shares of radials that are over 25 km shorter and longer, who is unnamed, and the strip's near misses."""
    north, east = site
    link = {**LINK, "satellite_longitude_deg": east - 20 if east > -160 else east + 20}
    station = make_station({"name": "Site", "latitude": north, "longitude": east, "rain_zone": "K", "links": [link]})
    layers = layers_for(station)
    where, cases = locate_station(station, layers.boundaries), select(station).cases
    ours, theirs = (
        draw(station, one, where, cases, OPTIONS) for one in (layers, replace(layers, zones=their_zones(path)))
    )
    longer_km = np.subtract(*(one.diagrams[0].coordination.distance_km for one in (ours, theirs)))
    named = {one.symbol for one in (*ours.overall.administrations, *ours.overall.near_misses)}
    unnamed = [one.symbol for one in theirs.overall.administrations if one.symbol not in named]
    added = sum(one.reasons == (ON_LOW_COASTS,) for one in ours.overall.near_misses)
    return (longer_km < -25).mean(), (longer_km > 25).mean(), unnamed, added


def main(path: str, count: str = "500", where: str = "strip") -> None:
    sites = {"strip": strip_sites, "shore": shore_sites}[where](int(count))
    with ProcessPoolExecutor() as pool:
        shorter, longer, unnamed, added = zip(*pool.map(compare, [path] * len(sites), sites, chunksize=5), strict=True)
    for site, symbols in zip(sites, unnamed, strict=True):
        if symbols:
            print(f"At {site}, the other map reaches {', '.join(symbols)}")
    report(f"Of {len(sites)} sites: administrations that only the other map names", sum(map(len, unnamed)), at_most=0)
    report("Radials over 25 km shorter on our map, %", 100 * np.mean(shorter))
    report("Radials over 25 km longer on our map, %", 100 * np.mean(longer))
    report("  the difference, in points", 100 * abs(np.mean(shorter) - np.mean(longer)), at_most=1)
    report("Near misses that the coastal strip alone adds", sum(added))
    report("  sites with any", np.count_nonzero(added))


if __name__ == "__main__":
    main(*sys.argv[1:])
