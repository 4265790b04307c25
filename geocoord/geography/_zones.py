"""Radio-climatic zones along radials, from the bundled raster or the user's polygons."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geocoord._arrays import Codes, Floats, Ints
from geocoord._data import data_path
from geocoord._errors import InputError
from geocoord.geography._plane import WGS84, alike

ZONE_NAMES = ("A1", "A2", "B", "C")
"""The zones of the raster's values 1 to 4."""

CELLS_PER_DEG = 120
_ROWS, _COLUMNS = 180 * CELLS_PER_DEG, 360 * CELLS_PER_DEG
_TILE_BITS = 8
_TILE = 1 << _TILE_BITS
_TILE_COLUMNS = -(-_COLUMNS // _TILE)
_TILE_COUNT = -(-_ROWS // _TILE) * _TILE_COLUMNS
_TILES_KEPT = 256

Overlay = Callable[[Codes, float, float], None]
"""Draws over a tile's cells, given its western and northern edge in degrees."""


class Zones:
    """Reads only the tiles that are asked for, and keeps a bounded number of them."""

    def __init__(self, overlay: Overlay | None = None) -> None:
        self._overlay = overlay
        self._tiles = np.zeros((_TILES_KEPT, _TILE, _TILE), np.uint8)
        self._slot = np.full(_TILE_COUNT, -1, np.int32)
        self._used = 0

    def at(self, longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> Codes:
        """The zone at each point. Longitudes may run beyond ±180°."""
        return self._cells(*_cell_position(longitude_deg, latitude_deg))

    def along(
        self, latitude_deg: ArrayLike, longitude_deg: ArrayLike, azimuth_deg: ArrayLike, start_km: int, stop_km: int
    ) -> Codes:
        """The zone in the middle of each kilometre: a row for each radial. Radials may have their own origins."""
        origins = np.broadcast_arrays(longitude_deg, latitude_deg, azimuth_deg)
        # Exact points are dear, so we go straight between a few. That strays by less than 60 m at these spacings.
        top_deg = np.abs(origins[1]).max() + stop_km / 111
        spacing_km = 32 if top_deg < 70 else 8 if top_deg < 88 else 1
        knots_m = 1000 * (0.5 + np.arange(start_km, stop_km + spacing_km, spacing_km))
        longitude, latitude, _ = WGS84.fwd(*alike(*(origin[:, np.newaxis] for origin in origins), knots_m))
        shares = np.arange(spacing_km) / spacing_km

        def filled(knots: Floats) -> Floats:
            between = knots[:, :-1, np.newaxis] + np.diff(knots)[:, :, np.newaxis] * shares
            return between.reshape(len(knots), -1)[:, : stop_km - start_km]

        return self._cells(*map(filled, _cell_position(np.unwrap(longitude, period=360), latitude)))

    def _cells(self, column_position: Floats, row_position: Floats) -> Codes:
        column, row = column_position.astype(np.int32) % _COLUMNS, np.minimum(row_position.astype(np.int32), _ROWS - 1)
        tile = (row >> _TILE_BITS) * _TILE_COLUMNS + (column >> _TILE_BITS)
        slot = self._slot.take(tile)
        if slot.size and slot.min() < 0:
            self._load(np.flatnonzero(np.bincount(np.ravel(tile))))
            slot = self._slot.take(tile)
        return self._tiles.take((slot << _TILE_BITS | row & _TILE - 1) << _TILE_BITS | column & _TILE - 1)

    def _load(self, wanted: Ints) -> None:
        import rasterio

        missing = wanted[self._slot[wanted] < 0]
        if self._used + len(missing) > len(self._tiles):
            self._tiles = np.zeros((max(_TILES_KEPT, 2 * len(wanted)), _TILE, _TILE), np.uint8)
            self._slot[:], self._used, missing = -1, 0, wanted
        # Closing the file again frees GDAL's own cache, which would grow over a long batch.
        with rasterio.open(data_path("zones.tif")) as raster:
            for tile in missing.tolist():
                top, left = (_TILE * index for index in divmod(tile, _TILE_COLUMNS))
                cells = raster.read(1, window=((top, min(top + _TILE, _ROWS)), (left, min(left + _TILE, _COLUMNS))))
                if self._overlay:
                    self._overlay(cells, left / CELLS_PER_DEG - 180, 90 - top / CELLS_PER_DEG)
                self._tiles[self._used, : cells.shape[0], : cells.shape[1]] = cells
                self._slot[tile] = self._used
                self._used += 1


def _cell_position(longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> tuple[Floats, Floats]:
    # Two turns keep an unwrapped longitude positive, so that truncating rounds down.
    return np.add(longitude_deg, 900.0) * CELLS_PER_DEG, np.subtract(90.0, latitude_deg) * CELLS_PER_DEG


@cache
def bundled_zones() -> Zones:
    return Zones()


def uniform_zones(name: str) -> Zones:
    """One zone everywhere."""
    return Zones(lambda cells, west, north: cells.fill(ZONE_NAMES.index(name) + 1))


def user_zones(path: Path, field: str, layer: str | None) -> tuple[Zones, tuple[str, ...]]:
    """The user's polygons over the bundled raster, and what was assumed in reading them."""
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    from geocoord.geography._vectors import read_vectors

    vectors = read_vectors(path, fields=[field], layer=layer, polygons=True)
    # In Russian documents the same letters are Cyrillic.
    names = [str(value).strip().upper().translate(str.maketrans("АВС", "ABC")) for value in vectors.values[field]]
    if strangers := [name for name in names if name not in ZONE_NAMES]:
        raise InputError(f'{path}, field {field}: "{strangers[0]}" is not a zone. Use A1, A2, B and C.')
    codes, tree = [ZONE_NAMES.index(name) + 1 for name in names], shapely.STRtree(vectors.geometries)

    def overlay(cells: Codes, west: float, north: float) -> None:
        size_deg = _TILE / CELLS_PER_DEG
        if found := sorted(tree.query(shapely.box(west, north - size_deg, west + size_deg, north))):
            grid = Affine(1 / CELLS_PER_DEG, 0, west, 0, -1 / CELLS_PER_DEG, north)
            rasterize([(vectors.geometries[index], codes[index]) for index in found], out=cells, transform=grid)

    note = (
        f"The radio-climatic zones are from {path.name}, in cells of 30″. Where its polygons overlap the later one "
        "holds, and where it has none the bundled zones do."
    )
    return Zones(overlay), (note, *vectors.notes)
