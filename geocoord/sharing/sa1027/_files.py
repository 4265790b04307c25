"""The criteria and the protection contours of Rec. ITU-R SA.1027-5, as tables, polygons and a map."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import shapely

from geocoord._phrases import counted
from geocoord.formats._palette import BLUE, INK, ORANGE, VERMILION
from geocoord.formats.gis._geojson import geojson_bytes
from geocoord.formats.tables._write_csv import csv_bytes
from geocoord.formats.web._map import DASHES, Style, WebMap
from geocoord.geography._boundaries import Boundaries
from geocoord.geography._plane import Plane, farthest_km
from geocoord.sharing.sa1027._contours import Protection, worked_at
from geocoord.study._result import Contour, Spike, contour_shape

Record = Mapping[str, Any]

_STYLES = {"short": Style(BLUE, fill=BLUE, fill_opacity=0.08), "long": Style(VERMILION, dash=DASHES[1])}
_CRITERION = ("long_term_dbw", "short_term_dbw", "short_term_percent")
_KEY = ("link", "frequency_mhz", "term")


def conclusion(result: Record) -> Iterator[str]:
    margin_db = result["margin_db"]
    if result["verdict"] == "fail":
        yield f"Fail: the interference is {-margin_db:.2f} dB above a criterion."
    elif result["verdict"] == "pass":
        yield f"Pass: the interference meets both criteria, with a margin of {margin_db:.2f} dB."
    elif result["verdict"]:
        yield f"Inconclusive: what is given has a margin of {margin_db:.2f} dB, but it does not settle both criteria."
    if result["protections"]:
        symbols = [one["symbol"] for one in result["administrations"]]
        contours = [contour for one in result["protections"] for contour in one["contours"]]
        farthest_km = max(max(part["distance_km"]) for contour in contours for part in (contour, *contour["spikes"]))
        name = result["station"]["name"]
        least_km = max(one["least_km"] for one in result["protections"])
        touched = counted(len(symbols), "other administration") + f": {', '.join(symbols)}"
        touched = touched if symbols else "no other administration"
        if farthest_km > least_km + 0.002:
            yield f"{name}: the protection contours reach {farthest_km:.0f} km and touch {touched}."
        else:
            yield (
                f"{name}: no protection distance was found. The criteria are met wherever mode 1 "
                f"applies, and it says nothing inside its least distance. That circle touches {touched}."
            )
        if any(contour["used_percent"] != contour["percent"] for contour in contours):
            yield "The true short-term contour is larger: see the warnings."
        elif any(contour["capped"] for contour in contours):
            yield "A contour stops at mode 1's greatest distance: see the warnings."


def protect_files(result: Record, protections: Sequence[Protection]) -> dict[str, bytes]:
    drawn = _contour_files(result, protections[0].boundaries) if protections else {}
    return {"criteria.csv": _criteria_csv(result), **drawn}


def _criteria_csv(result: Record) -> bytes:
    rows = (
        [*band["band_mhz"], band["reference_bandwidth_khz"], basis, path, *(criterion[key] for key in _CRITERION)]
        for band in result["bands"]
        for basis, criteria in (
            ("Table 1", {path: band[path] for path in ("space", "ground")}),
            ("Annex 1", band.get("apportionment", {})),
        )
        for path, criterion in criteria.items()
    )
    return csv_bytes(
        ("band_low_mhz", "band_high_mhz", "reference_bandwidth_khz", "basis", "against", *_CRITERION), rows
    )


def _contours(result: Record) -> Iterator[Record]:
    return ({**one, **contour} for one in result["protections"] for contour in one["contours"])


def _shape(contour: Record) -> shapely.Geometry:
    spikes = tuple(Spike(**spike) for spike in contour["spikes"])
    return contour_shape(contour["azimuth_deg"], Contour("coordination", contour["distance_km"], spikes=spikes))


def _contour_files(result: Record, boundaries: Boundaries) -> dict[str, bytes]:
    station = result["station"]
    plane = Plane(station["latitude_deg"], station["longitude_deg"])
    features = (
        (
            {
                "station": station["name"],
                **{key: one[key] for key in (*_KEY, "criterion_dbw", "percent", "used_percent")},
            },
            plane.unproject(_shape(one)),
        )
        for one in _contours(result)
    )
    by_azimuth = ("azimuth_deg", "horizon_gain_dbi", "required_loss_db", "distance_km")
    distances = (
        [*(one[key] for key in _KEY), *figures]
        for one in _contours(result)
        for figures in zip(*(one[key] for key in by_azimuth), strict=True)
    )
    of_each = ("symbol", "name", "nearest_km", "only_as_party")
    administrations = (
        [*(one[key] for key in _KEY), *(found[key] for key in of_each)]
        for one in _contours(result)
        for found in one["administrations"]
    )
    return {
        "contours.geojson": geojson_bytes(features),
        "administrations.csv": csv_bytes((*_KEY, *of_each), administrations),
        "distances.csv": csv_bytes((*_KEY, *by_azimuth), distances),
        "map.html": _map(result, " ".join(conclusion(result)), plane, boundaries),
    }


def _map(result: Record, lead: str, plane: Plane, boundaries: Boundaries) -> bytes:
    contours, name = list(_contours(result)), result["station"]["name"]
    radius_km = 1.05 * farthest_km([*map(_shape, contours)])
    page = WebMap(f"{name}: Rec. {result['recommendation']}", plane, radius_km, lead=lead, boundaries=boundaries)
    layers = []
    for one in contours:
        label = f"{one['term'].capitalize()} term: {one['criterion_dbw']:.5g} dBW, {one['used_percent']:g} %"
        shape, group = _shape(one), f"{one['link']}, {worked_at(one['frequencies_mhz'])}"
        layers.append(page.add_shapes(label, [shape], _STYLES[one["term"]], tooltips=[label], plane=plane, group=group))
    touched = [found for one in contours for found in one["administrations"]]
    if ids := {id_ for found in touched for id_ in found["territory_ids"]}:
        page.shade("Other administrations' land", ids, Style(None, fill=ORANGE, fill_opacity=0.5), within=layers)
    page.add_points(
        "Earth station", [plane.longitude_deg], [plane.latitude_deg], Style(INK, marker="star"), labels=[name]
    )
    page.add_notes("Warnings", result["warnings"], urgent=True)
    misses = (
        f"{miss['symbol']}, {one['term']} term: {'; '.join(miss['reasons'])}"
        for one in contours
        for miss in one["near_misses"]
    )
    page.add_notes("Near misses", misses)
    page.add_notes("Assumptions", result["assumptions"])
    return page.to_bytes()
