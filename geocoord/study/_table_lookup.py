"""Rows of the tables by a typed band, service and direction."""

import re
from collections.abc import Callable
from typing import TypeVar

from geocoord.appendix7._services import UNKNOWN_SERVICE, class_of
from geocoord.appendix7._tables import Band, Predetermined, Row, overlap, table, table10
from geocoord.station._fields import HIGHEST_MHZ, LOWEST_MHZ, band_mhz, frequency_mhz
from geocoord.station._link import choose_direction, choose_service

_Value = TypeVar("_Value")


def _checked(name: str, check: Callable[[str], _Value], text: str | None, default: _Value) -> _Value:
    try:
        return default if text is None else check(text)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _typed_band(text: str) -> Band:
    edges = re.split(r"\s*[-–−,:]\s*|\s+", text.lower().removesuffix("mhz").strip())
    if len(edges) > 1:
        return band_mhz(edges)
    # A single frequency also finds the bands that end at it.
    return frequency_mhz(edges[0]) - 1e-6, frequency_mhz(edges[0]) + 1e-6


def look_up(
    band: str | None, service: str | None, direction: str | None
) -> tuple[dict[int, list[Row]], list[Predetermined]]:
    """The rows of Tables 7 to 9 by table, and those of Table 10. A ValueError starts with the argument's name."""
    wanted_mhz = _checked("band", _typed_band, band, (float(LOWEST_MHZ), float(HIGHEST_MHZ)))
    name, way = _checked("service", choose_service, service, ""), _checked("direction", choose_direction, direction, "")
    name = name and class_of(name).service.replace(UNKNOWN_SERVICE, "")
    rows = {
        number: [row for row in table(number) if overlap(row.band_mhz, wanted_mhz) and name in ("", *row.services)]
        for number in {"transmit": (7, 9), "receive": (8,), "": (7, 8, 9)}[way]
    }
    distances = [
        row
        for row in table10()
        if any(overlap(one, wanted_mhz) for one in row.bands_mhz or [wanted_mhz])
        and (not row.services or name in ("", *row.services))
        and (not way or row.direction in ("", way))
    ]
    return rows, distances
