"""The Malta study by the scalar computation, with its figures typed in from the tables."""

from math import log10 as lg

import rasterio
import scalar
from pyproj import Geod

from geocoord._data import data_path

LONGITUDE = 14.44
LEVELS_DB, ANGLES_DEG = (-5, -10, -20), (2, 3, 4, 5)

_UP = {"band": (8.025, 8.35), "satellite": -18, "gain": 58.5}
_NOISE_DBW = 10 * lg(1.38e-23 * 100 * 1e6) + 1 + 10 * lg(10**0.2 - 1)
# Each column is p, Pt − Pr, and Gx or Gr.
DIAGRAMS = [
    {**_UP, "x": 15, "columns": [(0.005, -32 + 10 * lg(4000) + 131, 46), (0.0025, -32 + 60 + 103, 46)]},
    {"band": (3.7, 4.2), "satellite": -1, "gain": 59.3, "x": 25, "columns": [(0.0017, 13 - _NOISE_DBW, 42)]},
    {**_UP, "x": 0, "columns": [(0.0055, -32 + 60 + 142, 10)]},
    {**_UP, "x": 0, "columns": [(0.0415, -32 + 60 + 154, None)]},
]


def radials(latitude, longitude, azimuths):
    """Exact geodesic points, looked up one by one in the zone raster. Not for 180° or the poles."""
    with rasterio.open(data_path("zones.tif")) as raster:
        top, left = int((90 - latitude - 12) * 120), int((longitude + 180 - 24) * 120)
        cells = raster.read(1, window=((top, top + 24 * 120), (left, left + 48 * 120)))
    geod, found = Geod(ellps="WGS84"), []
    for azimuth in azimuths:
        zones = []
        for n in range(1201):
            east, north, _ = geod.fwd(longitude, latitude, azimuth, 1000 * (n + 0.5))
            zones.append(
                ("A1", "A2", "B", "C", "A2")[cells[int((90 - north) * 120) - top, int((east + 180) * 120) - left] - 1]
            )
        found.append(scalar.Radial(zones))
    return found


def study(latitude, azimuths):
    """For each diagram: distances by azimuth under "mode1", each level, "mode2" and "ends"; by ω under each angle."""
    paths = radials(latitude, LONGITUDE, azimuths)
    return [_diagram(latitude, azimuths, paths, **diagram) for diagram in DIAGRAMS]


def _diagram(lat, azimuths, paths, band, satellite, gain, x, columns):
    beam, height = scalar.look(lat, 0, satellite - LONGITUDE), scalar.rain_height(lat, LONGITUDE)
    gains = [scalar.ap7(scalar.off_axis(azimuth, 0, beam), gain) for azimuth in azimuths]
    unknown = scalar.receiver_beams(lat, 3)
    required = [
        [
            loss + ge + (gx or scalar.ap7(min(scalar.off_axis(azimuth + 180, 0, one) for one in unknown), 42))
            for azimuth, ge in zip(azimuths, gains, strict=True)
        ]
        for _, loss, gx in columns
    ]

    def mode1(f, level=0):
        return [
            max(
                scalar.mode1(path, lat, f, column[0], lb[n] + level, 0 if level else x)
                for column, lb in zip(columns, required, strict=True)
            )
            for n, path in enumerate(paths)
        ]

    def rains(f):
        return [
            scalar.Rain(lat, f, scalar.rain_rate("K", p), height, loss, gx, beam[1]) for p, loss, gx in columns if x
        ]

    def mode2(f):
        if cells := rains(f):
            return [max(rain.distance(azimuth - beam[0]) for rain in cells) for azimuth in azimuths]
        if columns[0][2]:
            return [scalar.d_min(lat, f)] * len(azimuths)
        return [scalar.bidirectional_rain(lat, f, height, 3, beam, azimuth) for azimuth in azimuths]

    centre = sum(band) / 2
    found = {"mode1": mode1(centre), "mode2": mode2(centre)}
    found["ends"] = list(map(max, *(mode(f) for f in band for mode in (mode1, mode2))))
    found |= {level: list(map(min, mode1(centre, level), found["mode1"])) for level in LEVELS_DB}
    if cells := rains(centre):
        omegas = [azimuth for azimuth in azimuths if azimuth <= 180]
        found |= {phi: [max(rain.auxiliary(phi, omega) for rain in cells) for omega in omegas] for phi in ANGLES_DEG}
    return found
