"""The radio-climatic zones of Appendix 7, § 4.2, as a world raster of 30″ cells."""

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Geod
from rasterio.features import rasterize
from rasterio.transform import Affine
from sources import Shapes, polygons, snapped

A1, A2, B, C = 1, 2, 3, 4
HIGH_COAST = 5
"""Zone A2 that another map may hold to be A1: by finer heights, or by a lagoon that our coastline leaves out."""
COLOURS = {A1: (166, 217, 106), A2: (232, 220, 184), B: (158, 202, 225), C: (66, 146, 198), HIGH_COAST: (214, 200, 160)}

CELLS_PER_DEG = 120
ROWS, COLUMNS = 180 * CELLS_PER_DEG, 360 * CELLS_PER_DEG
TRANSFORM = Affine(1 / CELLS_PER_DEG, 0, -180, 0, -1 / CELLS_PER_DEG, 90)
LATITUDE_DEG = 90 - (np.arange(ROWS) + 0.5) / CELLS_PER_DEG

COASTAL_WIDTH_M = 50_000
DOUBTFUL_WIDTH_M = 70_000
# Heights are means of 5′ cells in steps of 28 m. The one at 110 m holds land on both sides of the Appendix's 100 m.
# It counts as low, but not in a cell with water, whose land is higher than its mean.
LOW_M, LOW_BESIDE_WATER_M = 110, 100
WARM_LATITUDE_DEG = 30

# Runs over land all round the Mediterranean and the Black Sea, but from Cape Spartel to Cape Trafalgar.
MEDITERRANEAN = shapely.Polygon(
    [(-5.92, 35.79), (-6.03, 36.19), (-4, 40), (3, 45), (12, 47), (30, 48), (41, 48), (43, 42), (37, 30), (-5, 30)]
)

# A point in each lake of 7,800 km² or more. The source has no names, and by its outlines alone Saimaa,
# Sobradinho and Eyre would pass too.
LARGE_LAKES = {
    "Superior": (-88.2, 47.7),
    "Victoria": (32.9, -1.3),
    "Huron": (-82.3, 44.7),
    "Michigan": (-87.1, 43.9),
    "Tanganyika": (29.5, -6.1),
    "Baikal": (108.2, 53.6),
    "Great Bear": (-120.4, 65.9),
    "Malawi": (34.5, -11.9),
    "Great Slave": (-114.5, 61.5),
    "Erie": (-81.0, 42.2),
    "Winnipeg": (-98.0, 53.0),
    "Ontario": (-77.6, 43.7),
    "Ladoga": (31.7, 60.8),
    "Balkhash": (73.95, 45.9),
    "Onega": (35.5, 61.7),
    "Titicaca": (-69.4, -15.8),
    "Athabasca": (-109.5, 59.25),
    "Volta": (0.065, 7.728),
    "Nicaragua": (-85.3, 11.6),
}


def large_lakes(lakes: Shapes) -> dict[str, shapely.Geometry]:
    """The lakes that count as sea, by name."""
    tree = shapely.STRtree(lakes)
    found = {}
    for name, position in LARGE_LAKES.items():
        holding = tree.query(shapely.Point(position), predicate="within")
        if not len(holding):
            raise ValueError(f"The source has no lake at the position given for {name}")
        found[name] = shapely.multipolygons(polygons(shapely.union_all(snapped(lakes[holding]))))
    return found


def build_zones(land: Shapes, lakes: Shapes, height_m: NDArray[np.float32]) -> NDArray[np.uint8]:
    zones = np.full((ROWS, COLUMNS), B, dtype=np.uint8)
    warm = np.abs(LATITUDE_DEG) < WARM_LATITUDE_DEG
    zones[warm] = C
    rasterize([(MEDITERRANEAN, C)], out=zones, transform=TRANSFORM)
    # A cell goes by its centre: a rock that only touches it must not break a sea path.
    rasterize([(part, A2) for part in land], out=zones, transform=TRANSFORM)
    # No large lake lies across 30°.
    water = [(lake, C if abs(lake.centroid.y) < WARM_LATITUDE_DEG else B) for lake in lakes]
    rasterize(water, out=zones, transform=TRANSFORM)
    _mark_coastal_land(zones, height_m)
    return zones


def _mark_coastal_land(zones: NDArray[np.uint8], height_m: NDArray[np.float32]) -> None:
    """Land near water is A1, unless it is known to be high: A1 gives the longer contour."""
    scale = ROWS // len(height_m)
    has_water = zones.reshape(len(height_m), scale, -1).max(axis=1).reshape(*height_m.shape, scale).max(axis=2) >= B
    low = ~(height_m > np.where(has_water, LOW_BESIDE_WATER_M, LOW_M))
    runs = [np.flatnonzero(np.diff(row >= B, prepend=False, append=False)).reshape(-1, 2) for row in zones]
    for row, cells in enumerate(zones):
        if (land := cells == A2).any():
            cells[land & _near_water(row, runs, DOUBTFUL_WIDTH_M)] = HIGH_COAST
            cells[land & _near_water(row, runs, COASTAL_WIDTH_M) & low[row // scale].repeat(scale)] = A1


def _near_water(row: int, runs: list[NDArray[np.intp]], width_m: float) -> NDArray[np.bool_]:
    """The cells of `row` within that width of water. `runs` holds each row's [start, stop) of water."""
    rows, reach = _reach_in_columns(row, width_m)
    widened = np.concatenate([runs[other] + (-cells, cells) for other, cells in zip(rows, reach, strict=True)])
    # Laid out over three turns of the Earth and then folded, so that the coastal strip crosses 180°.
    starts, stops = (np.bincount(edge + COLUMNS, minlength=3 * COLUMNS) for edge in widened.T)
    return np.cumsum(starts - stops).reshape(3, COLUMNS).any(axis=0)


def _reach_in_columns(row: int, width_m: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows within that width of `row`, and how many columns east and west it reaches in each.

    Uses the chord through the ellipsoid, which over 50 km is 13 cm short of the geodesic.
    """
    rows = np.arange(max(row - CELLS_PER_DEG, 0), min(row + CELLS_PER_DEG, ROWS))
    radius_m, z_m = _parallels(LATITUDE_DEG[rows])
    own_radius_m, own_z_m = _parallels(LATITUDE_DEG[[row]])
    spare_m2 = width_m**2 - (radius_m - own_radius_m) ** 2 - (z_m - own_z_m) ** 2
    within = spare_m2 >= 0
    half_sine = np.sqrt(spare_m2[within] / (4 * radius_m[within] * own_radius_m))
    return rows[within], (2 * np.degrees(np.arcsin(np.minimum(half_sine, 1))) * CELLS_PER_DEG).astype(np.intp)


def _parallels(latitude_deg: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The radius of each parallel, and its height above the equator's plane, in metres."""
    wgs84 = Geod(ellps="WGS84")
    latitude = np.radians(latitude_deg)
    normal_m = wgs84.a / np.sqrt(1 - wgs84.es * np.sin(latitude) ** 2)
    return normal_m * np.cos(latitude), normal_m * (1 - wgs84.es) * np.sin(latitude)
