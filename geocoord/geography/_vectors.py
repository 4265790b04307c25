"""The one reader of users' vector files: any format and CRS that GDAL reads, from the local disk only."""

import codecs
import contextlib
import json
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.exceptions import ProjError

from geocoord._arrays import Bools, Ints
from geocoord._errors import InputError, suggestion
from geocoord.geography._datasets import is_hidden, require_local
from geocoord.geography._lonlat import OutsideCrsError, Shapes, simple_parts, to_lonlat
from geocoord.geography._vector_drivers import DRIVERS, check_self_contained

# No proxy has this scheme, so any other request fails before a connection is tried.
_OFFLINE = {"GDAL_HTTP_PROXY": "offline://-", "GDAL_HTTPS_PROXY": "offline://-", "GML_DOWNLOAD_SCHEMA": "NO"}
_OFFLINE |= {"GML_SKIP_RESOLVE_ELEMS": "ALL", "GML_USE_SCHEMA_IMPORT": "NO", "LIBKML_EXTERNAL_STYLE": "NO"}
_OFFLINE |= {"OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO"}
_POLYGONAL = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
_SHAPEFILE_MARK = (9994).to_bytes(4)
_KML_DISPLAY = ("tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "icon")
_MOST_LISTED = 8


@dataclass(frozen=True)
class Vectors:
    """The features that have a shape, in the file's order."""

    geometries: Shapes
    """Valid shapes in WGS 84 longitude and latitude, within ±180°."""
    values: dict[str, NDArray[Any]]
    """Every attribute column, with one value for each shape."""
    notes: tuple[str, ...]
    """What was mended, chosen or left out. Each names the file."""
    dropped: tuple[str, ...]
    """Those of the notes that tell of features that were left out, whole or in part."""
    numbers: Ints
    """Each shape's place in the file, counted from 1."""


def read_vectors(
    path: Path, *, fields: Sequence[str] = (), layer: str | None = None, polygons: bool = False, most: int | None = None
) -> Vectors:
    """Read one layer, or all the folders of a KML.

    `fields` must exist, in any letter case, and are keyed as asked. `polygons` drops the rest.
    A layer of more than `most` features is refused.
    """
    import pyogrio

    require_local(path)
    notes: list[str] = []
    with _gdal(path) as source:
        parts, count = [], 0
        for name in _choose_layers(path, source, layer, fields, polygons, notes):
            info = pyogrio.read_info(source, layer=name, force_feature_count=bool(most))
            if info["driver"] not in DRIVERS:
                raise InputError(f"{path}: its format, {info['driver']}, is not read. Save it as a GeoPackage.")
            if most and (count := count + info["features"]) > most:
                raise InputError(f"{path}: the layer is past the limit of {most:,} features. Split it.")
            meta, _, wkb, columns = pyogrio.raw.read(source, layer=name, force_2d=True, datetime_as_string=True)
            parts.append((wkb, dict(zip(map(str, meta["fields"]), columns, strict=True))))
        shapes = shapely.from_wkb(np.concatenate([wkb for wkb, _ in parts]), on_invalid="fix")
        _check_none_skipped(path, len(shapes))
    joined = {
        name: np.concatenate([own.get(name, np.full(len(wkb), None)) for wkb, own in parts])
        for name in dict.fromkeys(name for _, own in parts for name in own)
    }
    if "KML" in info["driver"]:
        joined = {name: column for name, column in joined.items() if name not in _KML_DISPLAY or name in fields}
    values = _keyed(path, joined, fields)

    dropped: list[str] = []

    def note(numbers: Ints, what: str, *, lost: bool = False) -> None:
        if len(numbers):
            notes.append(f"{path.name}, {_features(numbers)}: {what}.")
            dropped.extend(notes[-1:] if lost else ())

    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    note(np.flatnonzero(~present), "left out for want of a geometry", lost=True)
    rows = np.flatnonzero(present)
    shapes = shapes[rows]
    if polygons:
        shapes, trimmed = _polygons_only(shapes)
        note(rows[trimmed], "points and lines were left out, since only polygons count", lost=True)
        rows, shapes = rows[~shapely.is_empty(shapes)], shapes[~shapely.is_empty(shapes)]
    if len(rows):
        crs = _crs(path, meta["crs"])
        try:
            lonlat = to_lonlat(shapes, crs)
        except OutsideCrsError as error:
            raise InputError(
                f"{path}, {_features(rows[[error.index]])}: the coordinates do not fit the file's CRS, {crs.name}. "
                "Assign the CRS that they are in, and check that longitude comes before latitude."
            ) from error
        except ProjError as error:
            raise InputError(f"{path}: its CRS, {crs.name}, cannot be converted. Save it in WGS 84.") from error
        shapes = _polygons_only(lonlat.shapes)[0] if polygons else lonlat.shapes
        kept = ~shapely.is_empty(shapes)
        note(rows[lonlat.mended & kept], "a self-crossing or otherwise invalid polygon was mended")
        note(rows[lonlat.jumped & kept], "an edge across the whole map was taken the short way round the Earth")
        note(rows[~kept], "left out, since the shape has no extent", lost=True)
        rows, shapes = rows[kept], shapes[kept]
    if polygons and not len(rows):
        raise InputError(f"{path}: holds no polygon, so the area is empty. Draw it as polygons, not points or lines.")
    values = {name: column[rows] for name, column in values.items()}
    return Vectors(shapes, values, tuple(notes), tuple(dropped), rows + 1)


@contextlib.contextmanager
def _gdal(path: Path) -> Iterator[str]:
    """Yields GDAL's name for the path. Inside, GDAL is offline and quiet, and its failures are InputErrors."""
    import pyogrio

    before = {option: pyogrio.get_gdal_config_option(option) for option in _OFFLINE}
    pyogrio.set_gdal_config_options(_OFFLINE)
    try:
        check_self_contained(path)
        source = _source(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield source
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}).") from error
    except zipfile.BadZipFile as error:
        raise InputError(f"{path}: cannot be read as a zip file ({error}). Fetch or copy it again.") from error
    except UnicodeError as error:
        raise InputError(f"{path}: its text is not in the encoding that it declares. Save it as UTF-8.") from error
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError) as error:
        reason = re.split(r";|\. ", re.sub(r"^'.*?' ", "", str(error)))[0].rstrip(".")
        raise InputError(
            f"{path}: cannot be read as a vector file ({reason}). "
            "Give a whole GeoPackage, GeoJSON or KML file, or a shapefile with its .shx, .dbf and .prj."
        ) from error
    finally:
        pyogrio.set_gdal_config_options(before)


def _source(path: Path) -> str:
    """GDAL's name for the path, once it is known to be nothing that GDAL would misread."""
    import pyogrio

    source = str(path.absolute())
    if pyogrio.util.vsi_path(source).removeprefix("/vsizip/") != source:
        raise InputError(f'{path}: the reader takes a "!" or ";" in a path for part of an address. Rename it.')
    if path.is_dir():
        for shapefile in path.glob("*.[sS][hH][pP]"):
            _source(shapefile)
        return source
    with path.open("rb") as file:
        head = file.read(1 << 16)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and path.suffix.lower() in (".geojson", ".json"):
        raise InputError(f"{path}: is UTF-16 text, which GeoJSON does not allow. Save it as UTF-8.")
    # GDAL reads the lost end of a shapefile as features without a geometry.
    if head.startswith(_SHAPEFILE_MARK) and path.stat().st_size < 2 * int.from_bytes(head[24:28]):
        raise InputError(f"{path}: is cut short, so some of its shapes are lost. Fetch or copy it again.")
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            members = [PurePosixPath(entry.filename) for entry in archive.infolist() if not entry.is_dir()]
        folders = {member.parent for member in members if not any(map(is_hidden, member.parts))}
        # GDAL looks only at the top of a zip file, and people zip the folder.
        if len(folders) == 1 and (folder := folders.pop()).parts:
            return f"/vsizip/{source}/{folder}"
    return source


def _check_none_skipped(path: Path, count: int) -> None:
    """GDAL passes over a GeoJSON feature whose type is missing or misspelt, and says nothing."""
    if path.suffix.lower() not in (".geojson", ".json") or not path.is_file():
        return
    data = path.read_bytes()
    if data.count(b'"geometry"') <= count:
        return
    try:
        held = len(json.loads(data)["features"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return
    if held > count:
        raise InputError(f'{path}: only {count} of its {held} features can be read. Give each "type": "Feature".')


def _choose_layers(
    path: Path, source: str, wanted: str | None, fields: Sequence[str], polygons: bool, notes: list[str]
) -> list[int]:
    import pyogrio

    layers = pyogrio.list_layers(source)
    kinds = {str(name): str(kind) for name, kind in layers if kind is not None}
    numbers = {str(name): number for number, (name, _) in enumerate(layers)}
    if not kinds:
        raise InputError(f"{path}: holds no layer with shapes. Save the layer from a GIS as a GeoPackage.")
    if wanted is not None:
        if (name := _match(wanted, list(kinds))) is None:
            raise InputError(f'{path}: has no layer "{wanted}".{suggestion(wanted, kinds)} Its layers: {_list(kinds)}.')
        return [numbers[name]]
    if len(layers) > 1 and "KML" in pyogrio.read_info(source, layer=0)["driver"]:
        # Two folders may have one name.
        notes.append(f"{path.name}: all its {len(layers)} folders were read.")
        return list(range(len(layers)))
    if len(kinds) == 1:
        return [numbers[next(iter(kinds))]]

    def fits(name: str) -> bool:
        if polygons and re.search("Point|LineString", kinds[name]):
            return False
        info = pyogrio.read_info(source, layer=name, force_feature_count=True)
        return info["features"] > 0 and all(_match(field, list(info["fields"])) for field in fields)

    fitting = list(filter(fits, kinds))
    content = ("polygons" if polygons else "features") + (f" with {_list(fields)}" if fields else "")
    if not fitting:
        listing = "; ".join(f'"{name}" has {_list(pyogrio.read_info(source, layer=name)["fields"])}' for name in kinds)
        raise InputError(f"{path}: no layer holds {content}. The fields of each: {listing}.")
    if len(fitting) > 1:
        raise InputError(
            f"{path}: several layers hold {content}: {_list(fitting)}. Name one, or save it as a file of its own."
        )
    notes.append(f'{path.name}: layer "{fitting[0]}" was read, the only one that holds {content}.')
    return [numbers[fitting[0]]]


def _match(wanted: str, names: Sequence[str]) -> str | None:
    return wanted if wanted in names else next((name for name in names if name.casefold() == wanted.casefold()), None)


def _keyed(path: Path, columns: dict[str, NDArray[Any]], fields: Sequence[str]) -> dict[str, NDArray[Any]]:
    found = {}
    for field in fields:
        if (name := _match(field, list(columns))) is None:
            raise InputError(
                f'{path}: has no field "{field}".{suggestion(field, columns)} Its fields: {_list(columns)}.'
            )
        found[field] = name
    others = {name: column for name, column in columns.items() if name not in found.values()}
    return others | {field: columns[name] for field, name in found.items()}


def _crs(path: Path, text: str | None) -> CRS:
    with contextlib.suppress(ProjError):
        crs = CRS(text).to_2d()
        # A GeoPackage saved without a CRS has a stand-in for one.
        if (crs.is_geographic or crs.is_projected) and not crs.name.lower().startswith("undefined"):
            return crs
    mend = "Put its .prj file beside it" if path.suffix.lower() == ".shp" else "Assign one in a GIS and save it again"
    raise InputError(f"{path}: has no coordinate reference system (CRS), so its place on Earth is unknown. {mend}.")


def _polygons_only(shapes: Shapes) -> tuple[Shapes, Bools]:
    """The polygons of each shape, which may be none, and the shapes that held something else."""
    shapes = shapes.copy()
    trimmed = np.zeros(len(shapes), dtype=bool)
    for index in np.flatnonzero(~np.isin(shapely.get_type_id(shapes), _POLYGONAL)):
        parts = simple_parts(shapes[index])
        areas = [part for part in parts if part.geom_type == "Polygon"]
        shapes[index], trimmed[index] = shapely.MultiPolygon(areas), len(areas) < len(parts)
    return shapes, trimmed


def _features(rows: Ints) -> str:
    """Features by their place in the file, counted from 1."""
    more = f" and {len(rows) - _MOST_LISTED} more" if len(rows) > _MOST_LISTED else ""
    return f"feature{'s' if len(rows) > 1 else ''} {', '.join(str(row + 1) for row in rows[:_MOST_LISTED])}{more}"


def _list(names: Sequence[str] | dict[str, Any]) -> str:
    return ", ".join(f'"{name}"' for name in names) or "none"
