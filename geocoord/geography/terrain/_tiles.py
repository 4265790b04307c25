"""Finds the terrain tiles in a file or a folder, and reads their heights through GDAL."""

import contextlib
import functools
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geocoord._errors import InputError
from geocoord.geography._datasets import companions, is_hidden

Heights = NDArray[np.float32]
Box = tuple[float, float, float, float]

_SRTM_NAME = re.compile(r"([NS])(\d\d)([EW])(\d{3})", re.IGNORECASE)
# The masks and error maps that ASTER, ALOS and Copernicus deliver beside their heights.
_NOT_HEIGHTS = re.compile(r"_(num|msk|stk|edm|flm|hem|wbm)\.tiff?$", re.IGNORECASE)
_FOOT_M = 0.3048
_METRES_PER_DEGREE = 111_195.0
# No ground lies beyond these, so such a value marks a void even where the file does not declare it.
_LOWEST_M, _HIGHEST_M = -11_100, 9_000
_USUAL_VOIDS = (-9999, -32767, -32768)


@dataclass(frozen=True)
class Grid:
    """Where a tile's cells lie, and what their values mean."""

    crs_wkt: str | None
    """None for WGS 84 longitude and latitude."""
    west_deg: float | None
    """Where the tile's own longitudes start, if it has any: they may run from 0 to 360."""
    to_cell: tuple[float, ...]
    """The affine map from x and y to column and row, counted from the tile's corner."""
    rows: int
    columns: int
    cell_m: float
    """The longer side of a cell."""
    box_deg: Box
    unit_m: float
    unit_guessed: bool


@dataclass(frozen=True)
class Tile:
    """One raster. An SRTM tile is placed by its name, so a folder of thousands opens only those in reach."""

    name: str
    path: Path
    member: str | None = None
    """The raster's name inside a zip file."""

    @property
    def _file_name(self) -> str:
        return PurePosixPath(self.member).name if self.member else self.path.name

    @property
    def _is_srtm(self) -> bool:
        return self._file_name.lower().endswith(".hgt")

    @property
    def _place(self) -> str:
        return f"{self.path}, {self.member}" if self.member else str(self.path)

    @functools.cached_property
    def box_deg(self) -> Box:
        """West, south, east and north. East is the greater, and may pass 180°."""
        if not self._is_srtm:
            return self.grid.box_deg
        if not (name := _SRTM_NAME.match(self._file_name)):
            raise InputError(
                f"{self._place}: an .hgt file is placed by its name alone, and this one gives no place. "
                "Name it after its south-west corner, such as N43E007.hgt."
            )
        south = int(name[2]) * (1 if name[1].upper() == "N" else -1)
        west = int(name[4]) * (1 if name[3].upper() == "E" else -1)
        return west, south, west + 1, south + 1

    @functools.cached_property
    def grid(self) -> Grid:
        with self._open() as raster:
            if raster.count >= 3 and raster.dtypes[0] == "uint8":
                raise InputError(f"{self._place}: is a colour picture. Give a raster whose values are heights.")
            if not raster.crs or raster.transform.is_identity or raster.transform.is_degenerate:
                raise self._no_crs()
            try:
                return self._grid_of(raster)
            except ProjError as error:
                raise self._no_crs() from error

    def _no_crs(self) -> InputError:
        return InputError(
            f"{self._place}: has no coordinate reference system (CRS) or no position in it, so its place on Earth is "
            "unknown. Assign them in a GIS, or with `gdal_translate -a_srs`."
        )

    def _grid_of(self, raster: Any) -> Grid:
        wkt, affine = raster.crs.to_wkt(), raster.transform
        crs = _parsed(wkt)
        if not crs.is_geographic and not crs.is_projected:
            raise self._no_crs()
        corners = [(x, y, 1) for x in (0, raster.width) for y in (0, raster.height)]
        xs, ys, _ = np.reshape(affine, (3, 3)) @ np.transpose(corners)
        box: Box = min(xs), min(ys), max(xs), max(ys)
        unit = crs.axis_info[0].unit_conversion_factor  # to radians or to metres
        west_deg = box[0] if crs.is_geographic and math.isclose(unit, math.radians(1)) else None
        if west_deg is not None and max(-box[1], box[3]) > 95:
            raise InputError(f"{self._place}: its coordinates do not fit its CRS, {crs.name}. Assign the right one.")
        is_lonlat = crs.equals("EPSG:4326", ignore_axis_order=True)
        if not is_lonlat:
            west, south, east, north = from_lonlat(wkt).transform_bounds(*box, direction="INVERSE")
            box = west, south, east + 360 * (east <= west), north
            if not np.isfinite(box).all():  # The corners of a world map lie off the Earth.
                box = -180, -90, 180, 90
        across, down = math.hypot(affine.a, affine.d), math.hypot(affine.b, affine.e)
        if crs.is_geographic:
            across *= math.cos(math.radians((box[1] + box[3]) / 2))
        cell_m = max(across, down) * (math.degrees(unit) * _METRES_PER_DEGREE if crs.is_geographic else unit)
        unit_m = self._declared_unit_m(raster.units[0], crs)
        # Heights in feet that were read as metres would triple the shielding.
        guessed = unit_m is None and crs.is_projected and math.isclose(unit, _FOOT_M, rel_tol=1e-3)
        return Grid(
            crs_wkt=None if is_lonlat else wkt,
            west_deg=west_deg,
            to_cell=tuple(~affine)[:6],
            rows=raster.height,
            columns=raster.width,
            cell_m=cell_m,
            box_deg=box,
            unit_m=unit_m or (unit if guessed else 1),
            unit_guessed=guessed,
        )

    def _declared_unit_m(self, band_unit: str | None, crs: CRS) -> float | None:
        word = (band_unit or "").strip().lower()
        if re.search(r"ft|foot|feet", word):
            return _FOOT_M
        if re.fullmatch(r"m|met(re|er)s?", word):
            return 1
        if word not in ("", "unknown"):
            raise InputError(f'{self._place}: its values are in "{band_unit}". Give heights in metres or feet.')
        return crs.axis_info[2].unit_conversion_factor if len(crs.axis_info) > 2 else None

    def read(self, rows: range, columns: range) -> Heights:
        """Metres above sea level, NaN in voids. A range's step, which is odd, thins to the middle of so many cells."""
        with self._open() as raster:
            window = (rows.start, rows.stop), (columns.start, columns.stop)
            values = raster.read(1, window=window, out_shape=(len(rows), len(columns)), masked=True)
            with np.errstate(over="ignore", invalid="ignore"):
                heights = (values.data.astype(np.float32) * raster.scales[0] + raster.offsets[0]) * self.grid.unit_m
        void = np.ma.getmaskarray(values) | np.isin(values.data, _USUAL_VOIDS)
        heights[void | (heights < _LOWEST_M) | (heights > _HIGHEST_M)] = np.nan
        return heights

    @contextlib.contextmanager
    def _open(self) -> Iterator[Any]:
        import rasterio

        source = str(self.path.absolute())
        if self.member:
            source = f"/vsizip/{{{source}}}/{self.member}"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                # Naming the driver keeps out the formats that would fetch their data from a server.
                with rasterio.open(source, driver="SRTMHGT" if self._is_srtm else "GTiff") as raster:
                    yield raster
        except rasterio.errors.RasterioError as error:
            raise InputError(
                f"{self._place}: cannot be read as terrain. It is damaged, cut short, or of another format. "
                "Give an SRTM .hgt file (zipped or not), a GeoTIFF, or a folder of them."
            ) from error


@functools.cache
def _parsed(crs_wkt: str) -> CRS:
    return CRS(crs_wkt)


@functools.cache
def from_lonlat(crs_wkt: str) -> Transformer:
    return Transformer.from_crs("EPSG:4326", _parsed(crs_wkt).to_2d(), always_xy=True)


def find_tiles(path: Path) -> list[Tile]:
    """The rasters of a file, a zip file, or a folder with its subfolders."""
    tiles = []
    for file in companions(path) if path.is_dir() else companions(path)[:1]:
        if file.suffix.lower() == ".zip":
            members = [member for member in _zipped(file) if _holds_heights(member)]
            tiles += [
                Tile(file.name if len(members) == 1 else f"{PurePosixPath(member).name} in {file.name}", file, member)
                for member in members
            ]
        elif file == path or _holds_heights(file.name):
            tiles.append(Tile(file.name, file))
    if not tiles:
        raise InputError(f"{path}: holds no terrain. Put SRTM .hgt files (zipped or not) or GeoTIFFs (.tif) in it.")
    return tiles


def srtm_name(south_deg: int, west_deg: int) -> str:
    return f"{'S' if south_deg < 0 else 'N'}{abs(south_deg):02}{'W' if west_deg < 0 else 'E'}{abs(west_deg):03}"


def _holds_heights(name: str) -> bool:
    wanted = name.lower().endswith((".hgt", ".tif", ".tiff")) and not _NOT_HEIGHTS.search(name)
    return wanted and not any(map(is_hidden, PurePosixPath(name).parts))


def _zipped(file: Path) -> list[str]:
    try:
        with zipfile.ZipFile(file) as archive:
            return sorted(archive.namelist())
    except (OSError, zipfile.BadZipFile) as error:
        raise InputError(f"{file}: cannot be read as a zip file ({error}). Fetch or copy it again.") from error
