"""Which files may be dropped. GDAL tells a format by its content, and some formats send it on to other files."""

import re
import shutil
import sqlite3
import tempfile
import warnings
import zipfile
import zlib
from contextlib import closing
from pathlib import Path, PurePosixPath

from geocoord._errors import InputError
from geocoord.formats._text import LARGEST_FILE_BYTES
from geocoord.formats.tables._access import LARGEST_DATABASE_BYTES
from geocoord.formats.tables._cells import LARGEST_UNPACKED_BYTES, check_unpacked
from geocoord.formats.tables._reader import TABLE_SUFFIXES
from geocoord.geography._datasets import is_hidden

_MARK = rb"(\xef\xbb\xbf)?\s*"
_JSON, _XML, _ZIP, _TIFF = _MARK + rb"\{|\xff\xfe|\xfe\xff", _MARK + b"<", rb"PK\x03\x04", rb"II[*+]\0|MM\0[*+]"
# All that GDAL is ever given, and how each begins.
_BEGINNINGS = {
    **dict.fromkeys((".geojson", ".geojsonl", ".json", ".jsonl"), _JSON),
    **dict.fromkeys((".kml", ".gpx"), _XML),
    **dict.fromkeys((".zip", ".kmz"), _ZIP),
    **dict.fromkeys((".tif", ".tiff"), _TIFF),
    ".gpkg": rb"SQLite format 3\0",
    ".shp": rb"\0\0\x27\x0a",
    ".fgb": rb"fgb\x03",
    ".hgt": b"",
}
SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".tfw")
TERRAIN = (".tif", ".tiff", ".hgt")
_DATABASES = (".mdb", ".accdb")
_PAPERWORK = (".txt", ".md", ".xml", ".html", ".pdf", ".png", ".jpg", ".qml")
# By these GDAL knows a format that names other files, whatever the suffix.
_REFERRING = re.compile(
    rb"<OGRVRT|<VRTDataset|<OGRWFS|WFS_Capabilities|<GDAL_?(TileIndex|WMS|WMTS)|gdal_streamed_alg|PDS_VERSION_ID"
    rb"|Product_(Observational|Ancillary|Collection)|LBLSIZE|opengis\.net/gml|<!ENTITY|OVERVIEW_FILE",
    re.IGNORECASE,
)
_MEND = "Save it as a GeoPackage, GeoJSON or GeoTIFF that holds its own data."


def limit_bytes(name: str) -> int:
    """The command's limit for that kind of file. Refuses a kind that the workbench does not take."""
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in (*_DATABASES, *TERRAIN):
        return LARGEST_DATABASE_BYTES
    if suffix in (*TABLE_SUFFIXES, ".toml") or _BEGINNINGS.get(suffix) in (_JSON, _XML):
        return LARGEST_FILE_BYTES
    if suffix in (*_BEGINNINGS, *SIDECARS):
        return LARGEST_UNPACKED_BYTES
    raise InputError(
        f"{name}: the workbench does not take this kind of file. Give a station file (.toml), a spreadsheet, a "
        "SpaceCap filing, a result.json, a GeoPackage, GeoJSON, KML, a shapefile, or terrain (.tif, .hgt)."
    )


def is_gis(name: str) -> bool:
    """Whether `check` holds such a file to be safe for GDAL."""
    return PurePosixPath(name).suffix.lower() in _BEGINNINGS


def check(path: Path, name: str) -> None:
    """Refuses a GIS file that is not what its name says, or that names other files."""
    if not is_gis(name):
        return
    suffix, head = PurePosixPath(name).suffix.lower(), _head(path, name)
    if not re.match(_BEGINNINGS[suffix], head):
        raise InputError(f"{name}: this is not a {suffix} file, or it is damaged. Check that it is the right file.")
    if _BEGINNINGS[suffix] == _ZIP:
        _check_members(path, name)
    elif (suffix == ".gpkg" and _has_outside_tables(path, name)) or (
        _BEGINNINGS[suffix] == _TIFF and _has_outside_overviews(path, name)
    ):
        raise _refers(name)


def _refers(name: str) -> InputError:
    return InputError(f"{name}: it can point to other files, which the workbench does not follow. {_MEND}")


def _head(path: Path, name: str) -> bytes:
    with path.open("rb") as file:
        head = file.read(1 << 16)
    # The members of an archive are judged one by one.
    if not re.match(_ZIP, head) and _REFERRING.search(head):
        raise _refers(name)
    if re.match(_BEGINNINGS[".gpkg"], head) and not name.lower().endswith(".gpkg"):
        raise _refers(name)
    return head


def _check_members(path: Path, name: str) -> None:
    try:
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory(dir=path.parent) as folder:
            check_unpacked(archive, Path(name))
            members = [one for one in archive.infolist() if not one.is_dir()]
            if not any(is_gis(one.filename) for one in members):
                raise InputError(f"{name}: it holds no map layer and no terrain. Unpack it, and drop its files.")
            for member in members:
                inner, copy = PurePosixPath(member.filename), Path(folder, "member")
                place, suffix = f"{name}, {inner}", inner.suffix.lower()
                with archive.open(member) as source, copy.open("wb") as target:
                    shutil.copyfileobj(source, target)
                head = _head(copy, place)
                if re.match(rb"\0\x05\x16\x07", head) or (is_hidden(inner.name) and not suffix):
                    continue  # What macOS adds to an archive.
                known = suffix in (*_BEGINNINGS, *SIDECARS, *_PAPERWORK) and not re.match(_ZIP, head)
                if not known or inner.name.lower().endswith(".aux.xml"):
                    raise _refers(place)
                check(copy, place)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{name}: cannot be read as a zip file ({error}). Fetch or copy it again.") from None


def _has_outside_tables(path: Path, name: str) -> bool:
    """A virtual table, other than a spatial index, may stand for any file."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            tables = database.execute("SELECT sql FROM sqlite_master WHERE type = 'table' AND NOT ifnull(rootpage, 0)")
            index = r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree ?\([\w, ]+\)'
            return not all(re.fullmatch(index, str(sql), re.IGNORECASE) for (sql,) in tables)
    except sqlite3.Error as error:
        raise InputError(f"{name}: cannot be read as a GeoPackage ({error}). Fetch or copy it again.") from None


def _has_outside_overviews(path: Path, name: str) -> bool:
    import rasterio

    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as raster:
            return bool(raster.tags(ns="OVERVIEWS"))
    except rasterio.errors.RasterioError:
        raise InputError(f"{name}: cannot be read as a GeoTIFF. Fetch or copy it again.") from None
