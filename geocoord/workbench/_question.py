"""What the page sends. It holds the form, and sends all of it with each question."""

import re
from dataclasses import asdict
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from geocoord._errors import InputError
from geocoord._notation import parse_number
from geocoord.correspondence._dates import parse_date
from geocoord.study._options import Options, make_options

ORIGIN, REPLY = "station", "reply"
"""How an error message names the form's station, and the keys for a reply."""


class Question(BaseModel):
    """The form, and whatever else one route needs."""

    station: dict[str, Any] = {}
    options: dict[str, Any] = {}
    drop: str | None = None
    """The files that the station may name."""
    given: int | None = None
    picked: int | None = None
    """The station that the form was filled from: of the command line, or else of the drop."""
    centre: tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]] | None = None
    drawn_km: Annotated[float, Field(ge=1, le=20_000)] = 20_000
    symbol: str = ""
    attached: dict[Literal["list", "terrain", "maps", "template"], tuple[str, str]] = {}
    """The drop and the path of each."""
    screening: dict[str, str] = {}
    """The flags of `screen`, as in reply_date."""
    reply: dict[str, Any] = {}
    """The file of its --filing."""
    kind: Literal["station", "report", "map", "gis", "requests", "screening"] = "station"
    dispatched: str = ""
    final: bool = False
    also: str = ""

    def study_options(self) -> Options:
        values = {**asdict(Options()), **self.options}

        def numbers(key: str) -> list[float]:
            given = values[key] if isinstance(values[key], list | tuple) else [values[key]]
            return [_number(one, key) for one in given if str(one).lower() != "none"]

        step_deg = next(iter(numbers("azimuth_step_deg")), Options.azimuth_step_deg)
        return make_options(step_deg, numbers("auxiliary_db"), numbers("avoidance_deg"), values["band_rule"])

    def also_symbols(self) -> list[str]:
        return re.findall(r"[^\s,;]+", self.also)

    def day(self, key: str) -> date | None:
        return parse_date(self.screening[key], flag_of(key)) if key in self.screening else None

    def number(self, key: str) -> float | None:
        return _number(self.screening[key], flag_of(key)) if key in self.screening else None


def flag_of(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _number(typed: Any, place: str) -> float:
    try:
        return parse_number(typed)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
