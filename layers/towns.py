"""The towns that maps name: the largest of each neighbourhood, so that no suburb stands for its city."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.spatial import KDTree

APART_KM = 20


def towns_csv(places: Iterable[Mapping[str, Any]]) -> bytes:
    """The most populous first."""
    ordered = sorted(places, key=lambda place: (-place["population"], place["geonameid"]))
    north, east = np.radians([(place["latitude"], place["longitude"]) for place in ordered]).T
    xyz_km = 6371 * np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    text, outdone = io.StringIO(), set[int]()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(("latitude", "longitude", "name"))
    for number, (place, near) in enumerate(
        zip(ordered, KDTree(xyz_km).query_ball_point(xyz_km, APART_KM), strict=True)
    ):
        if number not in outdone:
            table.writerow(
                (
                    f"{place['latitude']:.2f}",
                    f"{place['longitude']:.2f}",
                    place["name"].partition(",")[0].replace('"', ""),
                )
            )
            outdone.update(near)
    return text.getvalue().encode()
