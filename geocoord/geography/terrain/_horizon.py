"""The horizon of an antenna, from the user's terrain.

Wherever the data leave a doubt the horizon errs towards less shielding, and a note says so.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geocoord._arrays import Floats
from geocoord._errors import InputError
from geocoord._phrases import position_text
from geocoord.geography._azimuths import azimuth_ranges
from geocoord.geography.terrain._gap_notes import gap_notes
from geocoord.geography.terrain._mosaic import NO_TILE, Mosaic, Points, Samples
from geocoord.geography.terrain._tiles import Heights, Tile, find_tiles

# Standard refraction: rays are straight over an Earth of 4/3 the radius.
_EFFECTIVE_RADIUS_M = 4 / 3 * 6_371_000
_REACH_M = 100_000.0
_HIGHEST_ANTENNA_M = 1000.0
# Appendix 7, Annex 1, § 1: a horizon's distance adds shielding up to here.
_SHIELDING_DISTANCE_M = 5000.0
# Samples are half a cell apart, or this share of their distance where that is more.
_STEP_SHARE = 0.003
# Summits fall between samples, so the highest few on each radial are searched again more finely.
_SUMMITS, _FINE_STEPS = 2, np.linspace(-1, 1, 17)
_NEAR_CELLS = 3
_AZIMUTHS_AT_ONCE = 360


@dataclass(frozen=True)
class TerrainHorizon:
    elevation_deg: Floats
    """For each azimuth, seen from the antenna."""
    distance_km: Floats
    ground_m: float
    """The ground under the antenna, above sea level."""
    notes: tuple[str, ...]
    """The model used, then every gap in the data."""
    gap_km: Floats
    """To the first void or the data's edge, beyond which the true horizon may be higher. Infinite without one."""


@dataclass(frozen=True)
class _Site:
    latitude_deg: float
    longitude_deg: float
    altitude_m: float
    """The antenna, above sea level."""

    def points(self, azimuth_deg: Floats, distance_m: Floats) -> Points:
        return Points(self.latitude_deg, self.longitude_deg, azimuth_deg, distance_m)

    def slope(self, height_m: Heights, distance_m: Floats) -> Floats:
        """The tangent of each point's elevation; −∞ for a gap. What lies below sea level may be sea floor."""
        arc = distance_m / _EFFECTIVE_RADIUS_M
        ratio = (_EFFECTIVE_RADIUS_M + self.altitude_m) / (_EFFECTIVE_RADIUS_M + np.maximum(height_m, 0, dtype=float))
        return np.fmax((np.cos(arc) - ratio) / np.sin(arc), -np.inf)

    @property
    def sea_dip_rad(self) -> float:
        """How far below the horizontal a sea-level horizon lies. No horizon is lower."""
        return math.acos(_EFFECTIVE_RADIUS_M / (_EFFECTIVE_RADIUS_M + self.altitude_m))


class Terrain:
    """Heights from one file or folder. Keep it for many sites: it holds on to what it has read."""

    def __init__(self, path: Path, holds_heights: bool = False) -> None:
        """An SRTM .hgt file, a GeoTIFF in any CRS, DTED or an ESRI ASCII grid, or a folder or zip file of such."""
        self.path, self._holds_heights = path, holds_heights
        self._mosaic = Mosaic(find_tiles(path, holds_heights))

    def __reduce__(self) -> tuple[Callable[[Path, bool], "Terrain"], tuple[Path, bool]]:
        # Another process reads the heights for itself.
        return Terrain, (self.path.absolute(), self._holds_heights)

    def horizon(
        self, latitude_deg: float, longitude_deg: float, antenna_height_m: float, azimuth_deg: Floats
    ) -> TerrainHorizon:
        """The highest known ground on each azimuth, for an antenna that high above the ground."""
        _check(latitude_deg, longitude_deg, antenna_height_m)
        azimuth_deg = np.asarray(azimuth_deg, dtype=float)
        found_m, cell_m = self._ground(latitude_deg, longitude_deg)
        ground_m = max(0.0, found_m)
        site = _Site(latitude_deg, longitude_deg, ground_m + antenna_height_m)
        sea_m = site.sea_dip_rad * _EFFECTIVE_RADIUS_M
        reach_m = max(_REACH_M, math.ceil(sea_m / 10_000) * 10_000)
        tiles = self._mosaic.near(latitude_deg, longitude_deg, reach_m)
        steps_m = _steps_m(min(cell_m, reach_m / 10), reach_m)

        batches = np.array_split(azimuth_deg, math.ceil(len(azimuth_deg) / _AZIMUTHS_AT_ONCE))
        scans = [self._scan(site, tiles, batch, steps_m) for batch in batches]
        slope, distance_m, height_m, holder, square = map(np.concatenate, zip(*scans, strict=True))
        gap = np.isnan(height_m)

        # No ground is below sea level, so this floor holds whatever a gap hides.
        floored = slope < -math.tan(site.sea_dip_rad)
        elevation_deg = np.degrees(np.where(floored, -site.sea_dip_rad, np.arctan(slope)))
        distance_m = np.where(floored, max(sea_m, steps_m[0]), distance_m)
        # A gap may hide a nearer horizon, which would shield less than the far one that is known.
        gap_m = np.where(gap.any(axis=1), steps_m[gap.argmax(axis=1)], np.inf)
        drawn_in = (elevation_deg > 0) & (gap_m < np.minimum(distance_m, _SHIELDING_DISTANCE_M))
        close = (elevation_deg > 0) & (distance_m <= _NEAR_CELLS * cell_m)

        notes = [
            f"The horizon is from the terrain in {self.path.name} (cells of {cell_m:.3g} m), out to "
            f"{reach_m / 1000:.0f} km, for an antenna {antenna_height_m:g} m above ground that is {ground_m:.0f} m "
            "above sea level. It allows for the Earth's curvature and standard refraction (4/3 Earth radius)."
        ]
        notes += _height_notes(tiles, found_m, height_m)
        notes += gap_notes(self.path.name, tiles, azimuth_deg, steps_m, Samples(height_m, holder), square)
        for where, text in (
            (
                floored & (gap_m < sea_m),
                "the data hold too little to give a horizon. It is put at the lowest that it can be, "
                f"that of the open sea ({-math.degrees(site.sea_dip_rad):.2f}°).",
            ),
            (
                drawn_in,
                "a gap in the data may hide a nearer horizon, which would shield less. "
                "The horizon's distance is taken as that of the gap.",
            ),
            (
                close,
                f"the horizon is within {_NEAR_CELLS} cells of the antenna, where a few metres of error in the "
                "terrain or the position move it far. Check it on site.",
            ),
        ):
            if where.any():
                notes.append(f"On {azimuth_ranges(azimuth_deg, where)} {text}")
        distance_km = np.where(drawn_in, gap_m, distance_m) / 1000
        return TerrainHorizon(elevation_deg, distance_km, ground_m, tuple(notes), gap_m / 1000)

    def _ground(self, latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
        """The height that the terrain gives at a position, and the size of its cells there."""
        tiles = self._mosaic.near(latitude_deg, longitude_deg, 0)
        here = self._mosaic.sample(tiles, Points(latitude_deg, longitude_deg, np.zeros(1), np.zeros((1, 1))))
        place = position_text(latitude_deg, longitude_deg)
        if here.tile.item() == NO_TILE:
            west, south, east, north = zip(*(tile.box_deg for tile in self._mosaic.tiles), strict=True)
            raise InputError(
                f"{self.path}: the terrain does not hold the station at {place}. It lies between "
                f"{position_text(min(south), min(west))} and {position_text(max(north), max(east))}. "
                "Check the position, or add the terrain of the site."
            )
        tile = tiles[here.tile.item()]
        if np.isnan(here.height_m.item()):
            # Voids lie on summits too, so no height from around it would be safe.
            raise InputError(
                f"{self.path}: {tile.name} has a void under the station at {place}, so the antenna's altitude is "
                "unknown. Use void-filled terrain, or give the horizon's angles instead."
            )
        return here.height_m.item(), tile.grid.cell_m

    def _scan(self, site: _Site, tiles: list[Tile], azimuth_deg: Floats, steps_m: Floats) -> tuple[np.ndarray, ...]:
        """The steepest slope on each radial and its distance; then each sample's height, tile and 1° square."""
        points = site.points(azimuth_deg, steps_m)
        samples = self._mosaic.sample(tiles, points)
        slope = site.slope(samples.height_m, steps_m)

        summits = np.argpartition(slope, -_SUMMITS, axis=1)[:, -_SUMMITS:, np.newaxis]
        fine_m = np.interp(summits + _FINE_STEPS, np.arange(len(steps_m)), steps_m).reshape(len(azimuth_deg), -1)
        fine = site.slope(self._mosaic.sample(tiles, site.points(azimuth_deg, fine_m)).height_m, fine_m)
        best = np.arange(len(azimuth_deg)), fine.argmax(axis=1)

        longitude_deg, latitude_deg = points.xy()
        square = np.stack([np.floor(latitude_deg), np.floor(longitude_deg)], axis=-1).astype(np.int16)
        return fine[best], fine_m[best], samples.height_m, samples.tile, square


def _check(latitude_deg: float, longitude_deg: float, antenna_height_m: float) -> None:
    for what, value, least, most, unit in (
        ("latitude", latitude_deg, -90, 90, "°"),
        ("longitude", longitude_deg, -180, 360, "°"),
        ("antenna's height above ground", antenna_height_m, 0, _HIGHEST_ANTENNA_M, " m"),
    ):
        if not least <= value <= most:
            raise InputError(f"The {what} is {value:g}{unit}. It must be from {least:g}{unit} to {most:g}{unit}.")


def _steps_m(cell_m: float, reach_m: float) -> Floats:
    """Distances of the samples. They start a cell away, since the terrain says nothing of what is nearer."""
    even_to_m = min(cell_m / 2 / _STEP_SHARE, reach_m)
    growing = math.ceil(math.log(reach_m / even_to_m) / _STEP_SHARE) + 1
    return np.concatenate([np.arange(cell_m, even_to_m, cell_m / 2), np.geomspace(even_to_m, reach_m, growing)])


def _height_notes(tiles: list[Tile], found_m: float, height_m: Heights) -> list[str]:
    notes = []
    if guessed := [tile.name for tile in tiles if tile.grid.unit_guessed]:
        notes.append(f"Heights in {', '.join(guessed)} have no unit. They are taken to be in feet, as the CRS is.")
    lowest_m = np.fmin.reduce(height_m, axis=None, initial=found_m)
    if lowest_m <= -1:
        under = f", and {found_m:.0f} m under the antenna" if found_m <= -1 else ""
        notes.append(
            f"Heights below sea level (down to {lowest_m:.0f} m{under}) may be sea floor, so they count as sea level."
        )
    return notes
