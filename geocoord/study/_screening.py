"""What goes into a screening and what comes out of it. Its reader, its examinations and its writers share these."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from geocoord._arrays import Bools, Floats
from geocoord._phrases import counted
from geocoord.geography._plane import Plane
from geocoord.study._result import Contour, Diagram, Study

NO_OVERLAP = "no band overlap"
OUTSIDE = "outside the area"
CLEARED = "cleared by auxiliary contours"
TOO_LATE = "starts after the period examined"
STUDY = "needs detailed study"
VERDICTS = (NO_OVERLAP, OUTSIDE, CLEARED, TOO_LATE, STUDY)
"""From the mildest. A station takes the last that any diagram gives it."""
NOT_SCREENED = "not screened"

RADIO_RELAY, NON_DIRECTIONAL = "radio-relay", "non-directional"

AUXILIARY_NOTICE = "Auxiliary contours bind only where both administrations agree to use them."


@dataclass(frozen=True)
class Terrestrial:
    """A neighbour's terrestrial stations, column by column. NaN, "" and None stand for what is not given."""

    name: list[str]
    source: list[str]
    """Such as 'sheet "North", row 7'."""
    direction: list[str]
    """transmit, receive or both."""
    pattern: list[str]
    start_date: list[Any]
    latitude: Floats
    longitude: Floats
    band_low_mhz: Floats
    band_high_mhz: Floats
    frequency_mhz: Floats
    bandwidth_mhz: Floats
    """Of the emission."""
    gain_dbi: Floats
    azimuth_deg: Floats
    gain_toward_dbi: Floats
    eirp_dbw: Floats
    power_dbw: Floats
    bandwidth_hz: Floats
    """The one that the e.i.r.p. and the power refer to."""
    failures: tuple[str, ...] = ()
    """A message for each row or other part of the file that could not be read."""
    warnings: tuple[str, ...] = ()

    @property
    def level_bandwidth_hz(self) -> Floats:
        """What the e.i.r.p. and the power refer to: the emission's bandwidth, unless another is given."""
        return np.where(np.isnan(self.bandwidth_hz), self.bandwidth_mhz * 1e6, self.bandwidth_hz)

    def may(self, direction: str) -> Bools:
        """Those that transmit, or receive, or do not say."""
        return np.array([own in (direction, "both", "") for own in self.direction], dtype=bool)


@dataclass(frozen=True)
class Outline:
    """A contour that stations were tested against."""

    study: Study
    diagram: Diagram
    contour: Contour
    label: str


@dataclass(frozen=True)
class Screening:
    station: str
    plane: Plane
    """About the earth station."""
    service_area: Any
    """In the plane, or None."""
    others: Literal["terrestrial stations", "earth stations"]
    conclusion: str
    fields: dict[str, type]
    columns: dict[str, list[Any]]
    """For each field, a value or None for each station. Always: name, verdict, reason, latitude_deg, longitude_deg."""
    outlines: tuple[Outline, ...]
    failures: tuple[str, ...]
    not_computed: tuple[str, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    limits: tuple[str, ...]
    advice: tuple[str, ...] = ()
    """What the examiner can do next. It goes in nothing that is sent abroad."""

    @property
    def counts(self) -> dict[str, int]:
        """By verdict, the gravest first."""
        found = Counter(self.columns["verdict"])
        return {verdict: found[verdict] for verdict in reversed(VERDICTS)}

    @property
    def concerned(self) -> list[int]:
        """The rows that need study, the nearest first."""
        return sorted(self.rows_with(STUDY), key=self.columns["distance_km"].__getitem__)

    def rows_with(self, verdict: str) -> list[int]:
        return [row for row, own in enumerate(self.columns["verdict"]) if own == verdict]


def conclusion_of(name: str, verdicts: list[str], noun: str, *, failures: int, whole: bool) -> str:
    """It never reads as a clearance where a part was not screened or not computed."""
    concerned, total = verdicts.count(STUDY), counted(len(verdicts), noun)
    text = f"{name}: {concerned:,} of {total} need{'s' * (concerned == 1)} detailed study."
    gaps = [f"{counted(failures, 'part')} of the list could not be screened"] * bool(failures)
    gaps += ["some cases were not computed"] * (not whole)
    if gaps:
        return f"{text} This is incomplete: {', and '.join(gaps)}."
    if not concerned and CLEARED in verdicts:
        return f"{text} That holds only if both administrations agree to use auxiliary contours."
    return text
