"""From Natural Earth's countries and land to the units of areas.csv."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod
from sources import GRID_DEG, Shapes, Sources, polygons, snapped

Units = dict[str, shapely.Geometry]

HERE = Path(__file__).parent
WGS84 = Geod(ellps="WGS84")
# The name in splits.csv of the land that lies in no country.
UNASSIGNED = "land"
# Natural Earth draws a made-up island at 0° N 0° E.
NULL_ISLAND = shapely.Point(0, 0)
# Dividing lines may stop just short of a coast or a border.
OVERSHOOT_DEG = 0.01
# About 500 km². A circle that takes more than this from another unit is misplaced.
LARGEST_ISLAND_DEG2 = 0.05


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def build_territories(sources: Sources) -> Units:
    """Each unit's land. Units do not overlap, and together they cover the source's land."""
    units = {**sources.countries, UNASSIGNED: _land_in_no_country(sources)}
    for split in read_table(HERE / "splits.csv"):
        _split_off(units, split, sources)
    _give_to_nearest(units, polygons(units.pop(UNASSIGNED)))
    # Last, so that a listed island does not draw another state's islets to itself as their nearest land.
    _place_islands(units, read_table(HERE / "islands.csv"))
    return {unit_id: land for unit_id, land in sorted(units.items()) if not land.is_empty}


def _land_in_no_country(sources: Sources) -> shapely.Geometry:
    countries = shapely.union_all(list(sources.countries.values()), grid_size=GRID_DEG)
    land = shapely.union_all(sources.land[~shapely.intersects(sources.land, NULL_ISLAND)], grid_size=GRID_DEG)
    pieces = polygons(shapely.difference(land, countries, grid_size=GRID_DEG))
    # A piece no wider than the grid is rounding along a coast, not land.
    return shapely.multipolygons(pieces[shapely.area(pieces) > GRID_DEG * shapely.length(pieces)])


def _split_off(units: Units, split: dict[str, str], sources: Sources) -> None:
    whole = units[split["source"]]
    points = np.array(split["coordinates"].split(), dtype=float).reshape(-1, 2)
    match split["method"]:
        case "box":
            cutter = shapely.box(*points.ravel())
        case "outline":
            cutter = shapely.Polygon(points)
        case "borders":
            cutter = _faces_at(points, whole, sources.border_lines)
        case "provinces":
            cutter = _faces_at(points, whole, sources.province_lines)
        case method:
            raise ValueError(f"splits.csv, {split['unit_id']}: no method {method!r}")
    piece = polygons(shapely.intersection(whole, cutter, grid_size=GRID_DEG))
    if not len(piece):
        raise ValueError(f"splits.csv, {split['unit_id']}: nothing of {split['source']} lies there")
    units[split["source"]] = shapely.multipolygons(polygons(shapely.difference(whole, cutter, grid_size=GRID_DEG)))
    _add(units, split["unit_id"], list(piece))


def _faces_at(points: np.ndarray, whole: shapely.Geometry, lines: Shapes) -> shapely.Geometry:
    """Of the faces into which `lines` cut `whole`, those that hold one of `points`."""
    inland = whole.buffer(-0.001)
    shapely.prepare(inland)
    dividing = [_lengthened(line) for line in lines[shapely.intersects(inland, lines)]]
    faces = polygons(shapely.polygonize([shapely.union_all([whole.boundary, *dividing], grid_size=GRID_DEG)]))
    return shapely.union_all(faces[shapely.intersects(faces, shapely.multipoints(points))], grid_size=GRID_DEG)


def _lengthened(line: shapely.LineString) -> shapely.LineString:
    points = shapely.get_coordinates(shapely.remove_repeated_points(line))
    outward = points[[0, -1]] - points[[1, -2]]
    first, last = points[[0, -1]] + OVERSHOOT_DEG * outward / np.linalg.norm(outward, axis=1, keepdims=True)
    return shapely.LineString([first, *points, last])


def _place_islands(units: Units, islands: list[dict[str, str]]) -> None:
    """Give each listed island to its unit: the source's outlines that its circle meets, or else the circle."""
    owners, parts = _exploded(units)
    tree = shapely.STRtree(parts)
    before = owners.copy()
    circles = defaultdict(list)
    for island in islands:
        circle = _circle(float(island["latitude"]), float(island["longitude"]), float(island["radius_km"]))
        met = tree.query(circle, predicate="intersects")
        if np.any((shapely.area(parts[met]) > LARGEST_ISLAND_DEG2) & (owners[met] != island["unit_id"])):
            raise ValueError(f"islands.csv, {island['name']}: the circle touches a large land of another unit")
        owners[met] = island["unit_id"]
        if not len(met):
            circles[island["unit_id"]].append(circle)
    for unit_id in {*before[before != owners], *owners[before != owners]}:
        units[unit_id] = shapely.multipolygons(parts[owners == unit_id])
    for unit_id, added in circles.items():
        _add(units, unit_id, added)


def _circle(latitude_deg: float, longitude_deg: float, radius_km: float) -> shapely.Polygon:
    azimuth_deg = np.arange(0, 360, 22.5)
    same = np.ones_like(azimuth_deg)
    longitudes, latitudes, _ = WGS84.fwd(longitude_deg * same, latitude_deg * same, azimuth_deg, 1e3 * radius_km * same)
    return snapped(shapely.Polygon(np.column_stack([longitudes, latitudes])))


def _give_to_nearest(units: Units, pieces: Shapes) -> None:
    """Offshore islands and slivers along borders go to the unit that is nearest."""
    owners, parts = _exploded(units)
    nearest = owners[shapely.STRtree(parts).query_nearest(pieces, all_matches=False)[1]]
    for unit_id in set(nearest):
        _add(units, unit_id, list(pieces[nearest == unit_id]))


def _exploded(units: Units) -> tuple[np.ndarray, Shapes]:
    parts, index = shapely.get_parts(list(units.values()), return_index=True)
    return np.array(list(units), dtype=object)[index], parts


def _add(units: Units, unit_id: str, pieces: list[shapely.Geometry]) -> None:
    units[unit_id] = shapely.union_all([units.get(unit_id), *pieces], grid_size=GRID_DEG)
