"""The bundled layers, read directly. Known places are general geography, not taken from the layers."""

import csv
import json
from importlib.resources import files
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import Geod

DATA = files("geocoord") / "data"
LAYERS = Path(__file__).parents[2] / "layers"
WGS84 = Geod(ellps="WGS84")
A1, A2, B, C = 1, 2, 3, 4
HIGH_COAST = 5


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def parties(row):
    return {row["administration"], *row["other_parties"].split(";")} - {""}


@pytest.fixture(scope="module")
def areas():
    return {row["unit_id"]: row for row in table(DATA / "areas.csv")}


@pytest.fixture(scope="module")
def territories():
    return pyogrio.read_dataframe(DATA / "boundaries.gpkg", layer="territories")


@pytest.fixture(scope="module")
def zones():
    with rasterio.open(DATA / "zones.tif") as raster:
        yield raster


def units_at(territories, latitude, longitude):
    return list(territories.unit_id[territories.sindex.query(shapely.Point(longitude, latitude), "intersects")])


def cells_in(raster, bounds):
    """The values, longitudes and latitudes of the cells within whole degrees."""
    window = raster.window(*bounds).round_offsets().round_lengths()
    values = raster.read(1, window=window)
    rows, columns = np.indices(values.shape)
    west, _, _, north = bounds
    return values, west + (columns + 0.5) / 120, north - (rows + 0.5) / 120


@pytest.mark.parametrize(
    ("place", "latitude", "longitude", "area", "expected"),
    [
        ("Malta", 35.93, 14.44, "MLT", "MLT"),
        ("Paris", 48.86, 2.35, "F", "F"),
        ("Lillehammer", 61.12, 10.47, "NOR", "NOR"),
        ("Réunion", -21.1, 55.5, "REU", "F"),
        ("Guyane", 4.5, -53.0, "GUF", "F"),
        ("São Miguel", 37.78, -25.5, "AZR", "POR"),
        ("Tenerife", 28.27, -16.6, "CNR", "E"),
        ("Fairbanks", 64.84, -147.72, "ALS", "USA"),
        ("Attu, west of 180°", 52.9, 172.9, "ALS", "USA"),
        ("Viti Levu", -17.8, 178.0, "FJI", "FJI"),
        ("Kastellorizo", 36.14, 29.58, "GRC", "GRC"),
        ("Hereheretue", -19.87, -144.96, "OCE", "F"),
        ("Guadeloupe", 16.15, -61.65, "GLP", "F"),
        ("Lampione", 35.55, 12.32, "I", "I"),
        ("Pratas", 20.70, 116.73, "CHN", "CHN"),
        ("Simferopol", 44.95, 34.1, "UKR", "UKR RUS"),
        ("Kherson", 46.7, 32.6, "UKR", "UKR"),
        ("Golan", 33.0, 35.75, "SYR", "SYR ISR"),
        ("Ramallah", 31.9, 35.2, "PSE", "PSE ISR"),
        ("Abyei", 9.6, 28.44, "", "SDN SSD"),
        ("Siachen", 35.42, 77.11, "", "IND PAK"),
        ("Srinagar", 34.08, 74.8, "IND", "IND PAK"),
        ("Amritsar", 31.63, 74.87, "IND", "IND"),
        ("Smara", 26.74, -11.67, "AOE", "MRC"),
        ("Ceuta", 35.89, -5.34, "E", "E MRC"),
        ("Akrotiri", 34.6, 32.97, "CYP", "CYP G"),
        ("Iturup", 45.1, 147.95, "RUS", "RUS J"),
        ("Patagonian ice field", -49.5, -73.3, "", "ARG CHL"),
        ("Dome C", -75.1, 123.3, "ATA", ""),
    ],
)
def test_known_places_have_their_area_and_parties(territories, areas, place, latitude, longitude, area, expected):
    (unit,) = units_at(territories, latitude, longitude)
    assert (areas[unit]["area"], parties(areas[unit])) == (area, set(expected.split()))


@pytest.mark.parametrize(
    ("latitude", "longitude", "unit"),
    [(42.66, 21.17, "KOS"), (35.25, 33.5, "CYN"), (9.56, 44.06, "SOL"), (23.7, 121.0, "TWN")],
)
def test_self_governed_areas_are_units_of_their_own(territories, areas, latitude, longitude, unit):
    assert units_at(territories, latitude, longitude) == [unit]
    assert areas[unit]["disputed"] == "1"


@pytest.mark.parametrize(("latitude", "longitude"), [(42, 50.5), (38.5, 51.5), (45.8, 50.5), (0, 0)])
def test_nobody_owns_the_caspian_or_null_island(territories, latitude, longitude):
    assert units_at(territories, latitude, longitude) == []


@pytest.mark.parametrize("layer", ["territories", "lakes"])
def test_rows_are_valid_flat_polygons_with_short_edges(layer):
    info = pyogrio.read_info(DATA / "boundaries.gpkg", layer=layer)
    assert (info["crs"], info["geometry_name"], info["geometry_type"]) == ("EPSG:4326", "geom", "Polygon")
    assert info["capabilities"]["fast_spatial_filter"]
    shapes = pyogrio.read_dataframe(DATA / "boundaries.gpkg", layer=layer).geometry.to_numpy()
    assert shapely.is_valid(shapes).all()
    assert (shapely.area(shapes) > 0).all()
    points, ring = shapely.get_coordinates(shapely.get_rings(shapes), return_index=True)
    assert (np.abs(points) <= (180, 90)).all()
    assert np.hypot(*np.diff(points, axis=0).T)[np.diff(ring) == 0].max() <= 0.25 + 1e-9


def test_every_unit_has_one_row_and_every_row_has_land(territories):
    assert sorted(row["unit_id"] for row in table(DATA / "areas.csv")) == sorted(set(territories.unit_id))


def test_every_symbol_has_a_name(areas):
    names = {row["symbol"]: row["name"] for row in table(DATA / "administrations.csv")}
    assert set().union(*map(parties, areas.values())) == set(names)
    assert all(names.values())


def test_a_unit_without_exactly_one_party_is_marked_disputed(areas):
    assert [unit for unit, row in areas.items() if len(parties(row)) != 1 and row["disputed"] != "1"] == []


def test_every_listed_island_is_land_of_its_unit(territories):
    for island in table(LAYERS / "islands.csv"):
        centre = shapely.Point(float(island["longitude"]), float(island["latitude"]))
        land = territories.geometry[territories.unit_id == island["unit_id"]].to_numpy()
        reach_deg = float(island["radius_km"]) / 111 / np.cos(np.radians(centre.y))
        assert shapely.dwithin(land, centre, reach_deg).any(), island["name"]


def test_both_layers_have_a_description():
    descriptions = json.loads((DATA / "layers.json").read_text(encoding="utf-8"))
    assert {key for key, text in descriptions.items() if "Natural Earth" in text} == {"boundaries", "zones"}


def test_the_zone_raster_is_a_tiled_world_grid(zones):
    assert (zones.shape, zones.dtypes, zones.block_shapes) == ((21600, 43200), ("uint8",), [(256, 256)])
    assert (zones.crs.to_epsg(), zones.nodata) == (4326, None)
    assert tuple(zones.bounds) == pytest.approx((-180, -90, 180, 90))
    assert set(np.unique(zones.read(1, out_shape=(675, 1350)))) == {A1, A2, B, C, HIGH_COAST}
    assert len({zones.colormap(1)[zone] for zone in (A1, A2, B, C)}) == 4


@pytest.mark.parametrize(
    ("place", "latitude", "longitude", "zone"),
    [
        ("Malta", 35.93, 14.44, A1),
        ("Amsterdam", 52.37, 4.9, A1),
        ("Baku", 40.4, 49.9, A1),
        ("Funafuti", -8.52, 179.2, A1),
        ("Berlin: low, but inland", 52.52, 13.4, A2),
        ("Etna: coastal, but high", 37.75, 15.0, HIGH_COAST),
        ("Chicago: on a large lake, but 180 m up", 41.85, -87.75, HIGH_COAST),
        ("Abyei", 9.6, 28.44, A2),
        ("South Pole", -89.99, 0, A2),
        ("Lake Eyre", -28.5, 137.3, A2),
        ("Saimaa", 61.3, 28.2, HIGH_COAST),
        ("North Pole", 89.99, 0, B),
        ("Bay of Biscay", 43.6, -1.8, B),
        ("Gulf of Cádiz", 36.0, -6.5, B),
        ("Caspian", 42, 50.5, B),
        ("Lake Superior", 47.6, -87.0, B),
        ("Georgian Bay", 45.3, -80.8, B),
        ("Atlantic above 30° N", 30.01, -40, B),
        ("Atlantic above 30° S", -30.01, -20, B),
        ("Atlantic below 30° N", 29.99, -40, C),
        ("Atlantic below 30° S", -29.99, -20, C),
        ("Alboran Sea", 36.0, -4.5, C),
        ("Gulf of Lion", 43.2, 3.6, C),
        ("Gulf of Venice", 45.5, 13.1, C),
        ("Gulf of Sidra", 30.6, 19.2, C),
        ("Gulf of İskenderun", 36.7, 35.95, C),
        ("Marmara", 40.75, 28.3, C),
        ("Black Sea off Batumi", 41.9, 41.4, C),
        ("Gulf of Taganrog", 47.0, 38.7, C),
        ("Gulf of Suez", 29.3, 32.75, C),
        ("Lake Victoria", -1.2, 33.0, C),
        ("Titicaca", -15.75, -69.45, C),
        ("Null Island", 0.001, 0.001, C),
    ],
)
def test_known_places_have_their_zone(zones, place, latitude, longitude, zone):
    assert next(zones.sample([(longitude, latitude)]))[0] == zone


def test_a_cell_takes_the_zone_of_its_centre(territories, zones):
    """In the Aegean, which is full of islets."""
    values, longitudes, latitudes = cells_in(zones, (25, 36, 27, 38))
    land = shapely.union_all(territories.cx[25:27, 36:38].geometry.to_numpy())
    assert np.array_equal(~np.isin(values, (B, C)), shapely.contains_xy(land, longitudes, latitudes))


@pytest.mark.parametrize(
    ("place", "latitude", "west", "east"),
    [("Sumatra", -2.8, 104, 106), ("Florida", 26.8, -82, -80), ("Yamal", 71, 67, 71)],
)
def test_lowland_is_coastal_for_50_km(zones, place, latitude, west, east):
    """Computed independently, as the geodesic from each cell to every cell of water on a shore."""
    bounds = (west - 2, np.floor(latitude) - 1, east + 2, np.ceil(latitude) + 1)
    values, longitudes, latitudes = cells_in(zones, bounds)
    water = np.isin(values, (B, C))
    shore = water & ~np.all([np.roll(water, step, axis) for step in (-1, 1) for axis in (0, 1)], axis=0)
    line = ~water & (np.abs(latitudes - latitude - 0.004) < 0.004) & (west < longitudes) & (longitudes < east)
    sample = np.flatnonzero(line)[::3]
    ends = np.broadcast_arrays(
        longitudes.flat[sample][:, None], latitudes.flat[sample][:, None], longitudes[shore], latitudes[shore]
    )
    shore_m = WGS84.inv(*ends)[2].min(axis=1)
    near = shore_m <= 70_000
    assert 45_000 < shore_m[values.flat[sample] == A1].max() <= 50_000
    assert 0 < (shore_m <= 50_000).sum() < len(near)
    assert list(np.isin(values.flat[sample], (A1, HIGH_COAST))) == list(near)


@pytest.mark.parametrize("row", [10, 3000, 10800, 21590])
def test_the_coastal_strip_crosses_180_degrees(monkeypatch, row):
    """One cell of water just west of 180°, against geodesics computed independently."""
    pytest.importorskip("h5py", reason="the extra 'layers' is not installed")
    monkeypatch.syspath_prepend(LAYERS)
    from zones import COLUMNS, LATITUDE_DEG, ROWS, _near_water

    runs = [np.empty((0, 2), dtype=int)] * ROWS
    runs[row] = np.array([[COLUMNS - 1, COLUMNS]])
    longitudes = -180 + (np.arange(COLUMNS) + 0.5) / 120
    ends = np.broadcast_arrays(longitudes, LATITUDE_DEG[row + 5], longitudes[-1], LATITUDE_DEG[row])
    assert np.array_equal(_near_water(row + 5, runs, 50_000), WGS84.inv(*ends)[2] <= 50_000)


def test_coastal_lowland_mostly_agrees_with_globe(zones, shared):
    """Against NOAA's GLOBE heights, on land within 40 cells of the sea north-south or east-west."""
    with rasterio.open(shared("reference/elevation_med_30s.tif")) as globe:
        height_m = globe.read(1)
        values = zones.read(1, window=zones.window(*globe.bounds))
    near = np.any(
        [np.roll(np.isin(values, (B, C)), step, axis) for step in range(-40, 41, 5) for axis in (0, 1)], axis=0
    )
    coastal = near & ~np.isin(values, (B, C)) & (height_m != 0)
    assert np.mean((values == A1)[coastal] == (height_m <= 100)[coastal]) > 0.87


@pytest.fixture(scope="module")
def reference(shared):
    """The polygons of Natural Earth's map units with their minor islands, and each one's row of ITU symbols."""
    rows = {row["unit_id"]: row for row in table(shared("tables/itu_areas.csv"))}
    parts = pyogrio.read_dataframe(shared("reference/boundaries.gpkg"), layer="units").explode(ignore_index=True)
    return parts.assign(row=[rows[unit] for unit in parts.unit_id])


def test_every_reference_island_is_our_land_with_the_same_area_and_parties(territories, areas, reference):
    points = reference.representative_point().to_numpy()
    # 0.018° is 2 km at the most.
    theirs, ours = territories.sindex.query(shapely.buffer(points, 0.018), "intersects")
    matched = {
        part
        for part, unit in zip(theirs, territories.unit_id[ours], strict=True)
        if areas[unit]["area"] == reference.row[part]["area"] and parties(areas[unit]) >= parties(reference.row[part])
    }
    assert [(reference.unit_id[part], points[part]) for part in reference.index if part not in matched] == []


def test_sampled_land_has_the_reference_administrations_and_parties(territories, areas, reference):
    random = np.random.default_rng(7)
    # An equal number in the box of each polygon of some size, so that small units are tried as hard as large ones.
    boxes = np.array([shape.bounds for shape in reference.geometry if shape.area > 0.002]).repeat(20, axis=0)
    points = shapely.STRtree(shapely.points(random.uniform(boxes[:, :2], boxes[:, 2:])))
    theirs, on_land = points.query(reference.geometry.to_numpy(), "contains")
    ours, found = points.query(territories.geometry.to_numpy(), "contains")
    assert len(set(found)) == len(found), "units overlap"
    assert len(on_land) > 20_000
    unit_at = dict(zip(found, territories.unit_id[ours], strict=True))
    for point in set(on_land) - set(found):
        # Our coordinates are rounded to less than a metre.
        close = territories.sindex.query(points.geometries[point], "dwithin", distance=1e-5)
        assert len(close), f"no land at {points.geometries[point]}"
        unit_at[point] = territories.unit_id[close[0]]
    pairs = {(reference.unit_id[part], unit_at[point]) for part, point in zip(theirs, on_land, strict=True)}
    rows = dict(zip(reference.unit_id, reference.row, strict=True))
    for their_unit, our_unit in pairs:
        expected, listed = parties(rows[their_unit]), parties(areas[our_unit])
        # We mark more disputes than the reference does.
        assert listed >= expected if areas[our_unit]["disputed"] == "1" else listed == expected, (their_unit, our_unit)
