"""GeoPackages of typed vector layers, each with its default QGIS style and its metadata.

They are written with SQLite alone: loading a second GDAL would cost more than all the writing.
"""

import sqlite3
import struct
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from pyproj import CRS

from geocoord.formats._xml import element, xml_text
from geocoord.formats.gis._qml import QGIS_VERSION, Style
from geocoord.geography._lonlat import Shapes, simple_parts

Geometry = Literal["Point", "MultiLineString", "MultiPolygon"]

_SQL_TYPES = {str: "TEXT", float: "REAL", int: "INTEGER", bool: "BOOLEAN"}
_DIMENSIONS = {"Point": 0, "MultiLineString": 1, "MultiPolygon": 2}
_LONLAT_ID, _OWN_CRS_ID = 4326, 100000
_LITTLE_ENDIAN, _HAS_ENVELOPE = 1, 2
_NOW = "DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now'))"

# The tables of OGC GeoPackage 1.2 with its metadata extension, and the one in which QGIS looks for styles.
_SCHEMA = f"""
PRAGMA page_size = 1024;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
    organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change {_NOW}, min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
    srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name));
CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL,
    definition TEXT NOT NULL, scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));
CREATE TABLE gpkg_metadata (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset',
    md_standard_uri TEXT NOT NULL, mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '');
CREATE TABLE gpkg_metadata_reference (reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT,
    row_id_value INTEGER, timestamp {_NOW}, md_file_id INTEGER NOT NULL REFERENCES gpkg_metadata (id),
    md_parent_id INTEGER REFERENCES gpkg_metadata (id));
CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN,
    description TEXT, owner TEXT, ui TEXT, update_time DATETIME);
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL);
INSERT INTO gpkg_extensions SELECT column1, NULL, 'gpkg_metadata', 'http://www.geopackage.org/spec120/#extension_metadata',
    'read-write' FROM (VALUES ('gpkg_metadata'), ('gpkg_metadata_reference'));
"""


@dataclass(frozen=True)
class Layer:
    name: str
    geometry: Geometry
    fields: Mapping[str, type]
    """str, float, int or bool for each field, in order. None may be called fid or geom, or differ only in case."""
    records: Sequence[Mapping[str, Any]]
    """A key that is missing, None or NaN is NULL; keys that are no field are left out."""
    shapes: Sequence[shapely.Geometry | None] | Shapes
    """One for each record. Single lines and polygons will do, and parts of another dimension are dropped."""
    style: Style
    description: str = ""
    notices: tuple[str, ...] = ()
    """Limits and credits, which go into the layer's metadata."""

    def metadata(self) -> list[Element]:
        """As QGIS keeps it, in a GeoPackage and in a project."""
        return [
            element("identifier", self.name),
            element("type", "dataset"),
            element("title", self.name),
            element("abstract", self.description),
            *(element("constraints", notice, type="Use") for notice in self.notices),
        ]


def write_geopackage(path: Path, layers: Iterable[Layer], crs: CRS | None = None) -> None:
    """Make a new file. Shapes are in longitude and latitude on WGS 84, unless a CRS of one's own is given.

    For `write_files`: `{"name.gpkg": lambda path: write_geopackage(path, layers)}`.
    """
    systems = [("WGS 84", _LONLAT_ID, "EPSG", _LONLAT_ID, CRS.from_epsg(_LONLAT_ID).to_wkt("WKT1_GDAL"))]
    if crs:
        systems.append((crs.name, _OWN_CRS_ID, "NONE", _OWN_CRS_ID, crs.to_wkt("WKT1_GDAL")))
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        database.executemany("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", systems)
        for layer in layers:
            _add_features(database, layer, _OWN_CRS_ID if crs else _LONLAT_ID)
            _add_style_and_metadata(database, layer)
        _insert(database, "gpkg_contents", table_name="layer_styles", data_type="attributes", identifier="layer_styles")
        database.commit()


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _insert(database: sqlite3.Connection, table: str, **values: object) -> int | None:
    query = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})"
    return database.execute(query, tuple(values.values())).lastrowid


def _add_features(database: sqlite3.Connection, layer: Layer, srs_id: int) -> None:
    shapes, table, geometry = _as_declared(layer), _quoted(layer.name), layer.geometry.upper()
    declared = "".join(f", {_quoted(name)} {_SQL_TYPES[kind]}" for name, kind in layer.fields.items())
    database.execute(
        f"CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {geometry}{declared})"
    )
    columns = (
        [
            None if (value := record.get(name)) is None or value != value else kind(value)  # NaN is unequal to itself
            for record in layer.records
        ]
        for name, kind in layer.fields.items()
    )
    rows = zip(_blobs(shapes, srs_id), *columns, strict=True)
    database.executemany(f"INSERT INTO {table} VALUES (NULL, ?{', ?' * len(layer.fields)})", rows)
    present = shapes[shapely.is_geometry(shapes)]
    bounds = shapely.total_bounds(present).tolist() if len(present) else [None] * 4
    _insert(
        database,
        "gpkg_contents",
        table_name=layer.name,
        data_type="features",
        identifier=layer.name,
        description=" ".join([layer.description, *layer.notices]).strip(),
        srs_id=srs_id,
        **dict(zip(("min_x", "min_y", "max_x", "max_y"), bounds, strict=True)),
    )
    database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (layer.name, geometry, srs_id))


def _as_declared(layer: Layer) -> Shapes:
    """The shapes in the layer's type, and None for those that are empty."""
    shapes = np.empty(len(layer.shapes), dtype=object)
    shapes[:] = layer.shapes
    if dimension := _DIMENSIONS[layer.geometry]:
        collect = shapely.multilinestrings if dimension == 1 else shapely.multipolygons
        for index in np.flatnonzero(shapely.is_geometry(shapes)):
            parts = np.array(simple_parts(shapes[index]), dtype=object)
            parts = parts[shapely.get_dimensions(parts) == dimension]
            shapes[index] = collect(parts) if len(parts) else None
    shapes[shapely.is_empty(shapes)] = None
    return shapes


def _blobs(shapes: Shapes, srs_id: int) -> list[bytes | None]:
    """A header, the envelope unless it is a point, and WKB."""
    wkbs = shapely.to_wkb(shapes, output_dimension=2, byte_order=1).tolist()
    if (shapely.get_dimensions(shapes) <= 0).all():
        header = struct.pack("<2sBBi", b"GP", 0, _LITTLE_ENDIAN, srs_id)
        return [wkb and header + wkb for wkb in wkbs]
    header = struct.pack("<2sBBi", b"GP", 0, _LITTLE_ENDIAN | _HAS_ENVELOPE, srs_id)
    envelopes = shapely.bounds(shapes)[:, [0, 2, 1, 3]].astype("<f8")
    return [wkb and header + envelope.tobytes() + wkb for envelope, wkb in zip(envelopes, wkbs, strict=True)]


def _add_style_and_metadata(database: sqlite3.Connection, layer: Layer) -> None:
    _insert(
        database,
        "layer_styles",
        f_table_catalog="",
        f_table_schema="",
        f_table_name=layer.name,
        f_geometry_column="geom",
        styleName=layer.name,
        styleQML=layer.style.qml(),
        useAsDefault=True,
    )
    metadata = xml_text(element("qgis", *layer.metadata(), version=QGIS_VERSION))
    row = _insert(database, "gpkg_metadata", md_standard_uri="http://mrcc.com/qgis.dtd", metadata=metadata)
    _insert(database, "gpkg_metadata_reference", reference_scope="table", table_name=layer.name, md_file_id=row)
