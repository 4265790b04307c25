"""A screening as a table, a GeoPackage, a map and JSON, and the list and map that go with a reply."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from geocoord.geography._boundaries import Boundaries
from geocoord.geography._plane import farthest_km
from geocoord.study._screening import (
    CLEARED,
    NO_OVERLAP,
    NOT_SCREENED,
    OUTSIDE,
    STUDY,
    TOO_LATE,
    Outline,
    Screening,
    counted,
)
from geocoord.writers import _qml as qml
from geocoord.writers._csv import csv_bytes
from geocoord.writers._folder import Content
from geocoord.writers._geopackage import Layer, write_geopackage
from geocoord.writers._records import contour_record
from geocoord.writers._webmap import BLACK, BLUE, DASHES, GREEN, ORANGE, PURPLE, SKY, VERMILION, Style, WebMap

FORMAT = 1
ENCLOSURES = ("concerned.csv", "concerned.html")

# The gravest lies on top.
_MARKERS = {
    NO_OVERLAP: Style("#8a8a8a", size_px=7),
    OUTSIDE: Style(BLUE, marker="square", size_px=8),
    CLEARED: Style(GREEN, marker="diamond", size_px=11),
    TOO_LATE: Style(ORANGE, size_px=10),
    STUDY: Style(VERMILION, marker="triangle", size_px=12),
}
_AREA_COLOURS = (BLACK, PURPLE, ORANGE, SKY)
_CONTOUR_FIELDS: dict[str, type] = {
    **dict.fromkeys(("station", "diagram", "title", "link", "table", "kind", "label"), str),
    **dict.fromkeys(("band_low_mhz", "band_high_mhz", "auxiliary_db", "avoidance_deg"), float),
}
_MOST_LABELS, _MOST_NOTES, _MOST_GROUPS = 2000, 50, 8
_CROWD = 5000


def screening_data(screening: Screening, more: dict[str, Any]) -> dict[str, Any]:
    """What screening.json holds. `more` has the reply and the dates."""
    return {
        "format": FORMAT,
        "station": screening.station,
        "others": screening.others,
        "conclusion": screening.conclusion,
        "counts": screening.counts,
        **more,
        **{key: getattr(screening, key) for key in ("failures", "not_computed", "warnings", "assumptions", "limits")},
        "stations": _records(screening),
    }


def files(screening: Screening, data: dict[str, Any], boundaries: Boundaries | None) -> dict[str, Content]:
    failed = (
        [{"verdict": NOT_SCREENED, "reason": one}.get(name) for name in screening.fields] for one in screening.failures
    )
    return {
        "screening.csv": csv_bytes(list(screening.fields), (*zip(*screening.columns.values(), strict=True), *failed)),
        "screening.gpkg": lambda path: write_geopackage(path, _layers(screening, data["stations"])),
        "screening.html": screening_map(screening, boundaries),
        "screening.json": json.dumps(data, allow_nan=False, separators=(",", ":")).encode() + b"\n",
    }


def screening_map(screening: Screening, boundaries: Boundaries | None) -> bytes:
    page = _page(
        screening, f"Screening against the earth station {screening.station}", screening.conclusion, boundaries
    )
    _add_stations(page, screening, list(_MARKERS))
    page.add_notes("Not screened", _few(screening.failures), urgent=True)
    page.add_notes("Not computed", _few(screening.not_computed), urgent=True)
    page.add_notes("Warnings", _few(screening.warnings), urgent=True)
    return page.to_bytes()


def enclosures(screening: Screening, boundaries: Boundaries | None) -> dict[str, Content]:
    """They go abroad, so they show no other station. Empty ones replace those of an earlier run."""
    rows, fields = screening.rows_with(STUDY), [name for name in screening.fields if name not in ("verdict", "source")]
    lead = f"{counted(len(rows), 'terrestrial station')} for detailed study."
    lead += " The examination is incomplete." * bool(screening.failures or screening.not_computed)
    page = _page(screening, f"Stations concerned by the earth station {screening.station}", lead, boundaries)
    _add_stations(page, screening, [STUDY])
    table = csv_bytes(fields, ([screening.columns[name][row] for name in fields] for row in rows))
    return dict(zip(ENCLOSURES, (table, page.to_bytes()), strict=True))


def _records(screening: Screening) -> list[dict[str, Any]]:
    return [dict(zip(screening.columns, row, strict=True)) for row in zip(*screening.columns.values(), strict=True)]


def _few(lines: Sequence[str]) -> list[str]:
    return [*lines[:_MOST_NOTES], *[f"and {len(lines) - _MOST_NOTES:,} more"] * (len(lines) > _MOST_NOTES)]


def _is_drawn_area(outline: Outline) -> bool:
    return outline.contour is outline.diagram.coordination


def _radius_km(screening: Screening) -> float:
    """The contours about the station, and the stations that need study. Earth stations bring their own contours."""
    reaches = [100.0, *(screening.columns["distance_km"][row] + 25 for row in screening.rows_with(STUDY))]
    for outline in screening.outlines:
        own = outline.study.plane
        apart_km = float(screening.plane.polar(own.longitude_deg, own.latitude_deg)[1])
        if apart_km < 1500:
            reaches.append(apart_km + farthest_km(outline.diagram.shape(outline.contour)))
    return max(reaches)


def _page(screening: Screening, title: str, lead: str, boundaries: Boundaries | None) -> WebMap:
    page = WebMap(title, screening.plane, _radius_km(screening), lead=lead, boundaries=boundaries)
    areas = [outline for outline in screening.outlines if _is_drawn_area(outline)]
    numbers = {id(outline.diagram): number for number, outline in enumerate(areas)}
    for outline in screening.outlines:
        diagram, contour, number = outline.diagram, outline.contour, numbers[id(outline.diagram)]
        colour, label = _AREA_COLOURS[number % len(_AREA_COLOURS)], ""
        heading = (
            diagram.title
            if screening.others == "terrestrial stations"
            else f"{outline.study.station.name}: {diagram.title}"
        )
        if _is_drawn_area(outline):
            name, style = "Coordination contour", Style(colour, 2.4, fill=colour, fill_opacity=0.04)
        elif contour.is_auxiliary:
            name, label = f"Auxiliary contours, mode {contour.kind[-1]}", contour.label.partition(", ")[2]
            style = Style(colour, 0.8, () if contour.kind == "mode1" else DASHES[3])
        elif contour.kind == "coordination":
            name, style = "At the band's ends", Style(colour, 1, DASHES[2])
        else:
            name, style = contour.label, Style(colour, 1.4, DASHES[1] if contour.kind == "mode1" else DASHES[4])
        if len(areas) > _MOST_GROUPS:
            style = replace(style, colour=BLACK, fill=None)
        page.add_shapes(
            name,
            [diagram.shape(contour)],
            style,
            plane=outline.study.plane,
            tooltips=[f"{heading}\n{outline.label}"],
            labels=[label.removesuffix(" avoidance")],
            group=heading if len(areas) <= _MOST_GROUPS else "Diagrams",
            shown=not contour.avoidance_deg,
        )
    page.add_notes("Assumptions", screening.assumptions)
    page.add_notes("Limits", screening.limits)
    return page


def _add_stations(page: WebMap, screening: Screening, verdicts: Sequence[str]) -> None:
    columns, plane, group = screening.columns, screening.plane, "Stations"
    if screening.service_area is not None:
        style = Style(BLACK, 1.2, fill=BLACK, fill_opacity=0.2)
        page.add_shapes("Service area", [screening.service_area], style, plane=plane, group=group)
    for verdict in verdicts:
        if rows := screening.rows_with(verdict):
            names = [columns["name"][row] for row in rows]
            page.add_points(
                f"{verdict.capitalize()} ({len(rows):,})",
                [columns["longitude_deg"][row] for row in rows],
                [columns["latitude_deg"][row] for row in rows],
                replace(_MARKERS[verdict], size_px=5) if len(columns["name"]) > _CROWD else _MARKERS[verdict],
                tooltips=[
                    f"{name}, {columns['distance_km'][row]:.0f} km\n{verdict.capitalize()}\n{columns['reason'][row]}"
                    for name, row in zip(names, rows, strict=True)
                ],
                labels=names
                if len(rows) <= _MOST_LABELS and (verdict == STUDY or screening.others == "earth stations")
                else None,
                group=group,
            )
    own = [screening.station]
    page.add_points(
        "Earth station",
        plane.longitude_deg,
        plane.latitude_deg,
        Style(marker="star"),
        tooltips=own,
        labels=own,
        group=group,
    )


def _layers(screening: Screening, records: list[dict[str, Any]]) -> Iterator[Layer]:
    notices = (*screening.limits, *(f"Not computed: {one}" for one in screening.not_computed))
    categories = [
        qml.Category(
            verdict,
            verdict.capitalize(),
            qml.marker(style.colour or BLACK, shape=style.marker, size_mm=style.size_px / 4),
        )
        for verdict, style in reversed(_MARKERS.items())
    ]
    lonlat = np.column_stack([screening.columns["longitude_deg"], screening.columns["latitude_deg"]])
    labels = qml.Labels(f"if(verdict = '{STUDY}', name, NULL)", size_pt=8)
    style = qml.categorised("verdict", categories, labels)
    yield Layer(
        "stations", "Point", screening.fields, records, shapely.points(lonlat), style, screening.conclusion, notices
    )
    outlines = screening.outlines
    kinds = [
        qml.Category("Coordination contour", "Coordination contour", qml.fill(None, outline=BLACK, width_mm=0.6)),
        qml.Category(None, "Other contours", qml.fill(None, outline="#8a8a8a")),
    ]
    yield Layer(
        "contours",
        "MultiPolygon",
        _CONTOUR_FIELDS,
        [
            contour_record(one.study, one.diagram, one.contour) | {"label": one.label, "title": one.diagram.title}
            for one in outlines
        ],
        [one.study.plane.unproject(one.diagram.shape(one.contour)) for one in outlines],
        qml.categorised("label", kinds),
        "The contours that the stations were tested against.",
        notices,
    )
    yield Layer(
        "earth_station",
        "Point",
        {"name": str},
        [{"name": screening.station}],
        [shapely.Point(screening.plane.longitude_deg, screening.plane.latitude_deg)],
        qml.single(qml.marker(BLACK, shape="star", size_mm=4), qml.Labels("name", bold=True, priority=10)),
        "The earth station; for a service area, its centre.",
    )
