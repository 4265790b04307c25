"""How far a terrestrial transmitter must keep from an earth station: Rec. ITU-R SA.1027-5 on Appendix 7's mode 1."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from geocoord._errors import InputError
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7._climate import least_distance_km
from geocoord.appendix7._great_circle import p_range_percent
from geocoord.geography._boundaries import Boundaries
from geocoord.geography._plane import Plane
from geocoord.sharing._valid_range import within
from geocoord.sharing.sa1027._criteria import LONG_TERM_PERCENT, SCOPE, BandCriteria, Criterion, overlapping
from geocoord.station._link import Link
from geocoord.station._station import Station, origin_of
from geocoord.study._affected import Outlines, Survey, Verdict
from geocoord.study._antenna import antenna_of
from geocoord.study._horizon_and_rain import place_of
from geocoord.study._map_layers import layers_for
from geocoord.study._options import Options
from geocoord.study._own_administration import locate
from geocoord.study._pointing import NotVisibleError, pointing_of
from geocoord.study._result import LIMITS, Contour, Site
from geocoord.study._solve import kept, kept_km

_REPORTED = {
    "symbol",
    "name",
    "areas",
    "territory_ids",
    "nearest_km",
    "only_as_party",
    "gap_km",
    "reasons",
    "area",
    "parties",
}


@dataclass(frozen=True)
class ProtectionContour:
    term: str
    """Either "long" or "short"."""
    criterion_dbw: float
    percent: float
    used_percent: float
    """The nearest percentage that mode 1 covers."""
    required_loss_db: tuple[float, ...]
    distance_km: tuple[float, ...]
    found: Verdict
    capped: bool
    """It stops at mode 1's greatest distance somewhere."""


@dataclass(frozen=True, eq=False)
class Protection:
    """The contours of one link in one band of Table 1."""

    site: Site
    link: str
    band: BandCriteria
    frequency_mhz: float
    least_km: float
    azimuth_deg: tuple[float, ...]
    horizon_gain_dbi: tuple[float, ...]
    contours: tuple[ProtectionContour, ...]
    """The long-term one, then the short-term one."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    versions: dict[str, str]
    boundaries: Boundaries = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        keys = ("link", "frequency_mhz", "least_km", "azimuth_deg", "horizon_gain_dbi", "versions")
        return {
            "band_mhz": self.band.band_mhz,
            **{key: getattr(self, key) for key in keys},
            "contours": [_contour_dict(contour) for contour in self.contours],
        }


def _contour_dict(contour: ProtectionContour) -> dict[str, Any]:
    fields = asdict(contour)
    for kind, found in fields.pop("found").items():
        fields[kind] = [{key: value for key, value in one.items() if key in _REPORTED} for one in found]
    return fields


def protected_links(station: Station, band_mhz: tuple[float, float] | None = None) -> list[tuple[Link, BandCriteria]]:
    """Each link that receives from low orbits, with each band of Table 1 that it shares with `band_mhz`."""
    receiving = [(link, row) for link in station.links if not link.transmits for row in overlapping(*link.band_mhz)]
    if not receiving:
        raise InputError(f"{origin_of(station)}: no receiving link lies in scope: {SCOPE}.")
    low_orbit = [(link, row) for link, row in receiving if link.orbit != "GSO"]
    if not low_orbit:
        raise InputError(
            f"{origin_of(station, receiving[0][0])}: the criteria are for satellites in low orbits. "
            "Give min_elevation_deg in place of satellite_longitude_deg."
        )
    if band_mhz is None:
        return low_orbit
    low, high = band_mhz
    chosen = [
        (link, row)
        for link, row in low_orbit
        if row in overlapping(max(low, link.band_mhz[0]), min(high, link.band_mhz[1]))
    ]
    if not chosen:
        bands = ", ".join(dict.fromkeys("{:g}-{:g}".format(*_shared_mhz(link, row)) for link, row in low_orbit))
        raise InputError(
            f"{origin_of(station)}: the frequency misses the station's links; the valid range is {bands} MHz."
        )
    return chosen


def _shared_mhz(link: Link, band: BandCriteria) -> tuple[float, float]:
    return max(link.band_mhz[0], band.band_mhz[0]), min(link.band_mhz[1], band.band_mhz[1])


def draw_contours(
    station: Station,
    link: Link,
    band: BandCriteria,
    criterion: Criterion,
    eirp_dbw: float,
    bandwidth_khz: float | None,
    frequency_mhz: float | None,
) -> Protection:
    """Lb = the e.i.r.p. in the reference bandwidth + the horizon gain − the criterion."""
    within("The transmitter's e.i.r.p.", eirp_dbw, -150, 120, " dBW")
    if station.service_area or station.latitude is None or station.longitude is None:
        raise InputError(f"{origin_of(station)}: protection contours need one site. Leave out [service_area].")
    plane, layers = Plane(station.latitude, station.longitude), layers_for(station)
    located, place = locate(station, layers.boundaries, plane), place_of(station, plane, Options().azimuth_deg)
    try:
        pointing = pointing_of(link, place)
    except NotVisibleError as error:
        raise InputError(f"{origin_of(station, link)}: {error}") from None
    low, high = _shared_mhz(link, band)
    used_mhz = min(max(frequency_mhz or link.frequency_mhz or (low + high) / 2, low), high)
    antenna, ghz = antenna_of(link, used_mhz), used_mhz / 1000
    gain_dbi = pointing.horizon_gain_dbi(antenna.pattern)

    terms = {
        "long": (criterion.long_term_dbw, LONG_TERM_PERCENT),
        "short": (criterion.short_term_dbw, criterion.short_term_percent),
    }
    counted_dbw, paths = eirp_dbw + band.counted_db(bandwidth_khz), place.paths(layers.zones)
    arriving_db = counted_dbw + gain_dbi

    def solve(at_mhz: float) -> list[mode1.Reach]:
        level_db = counted_dbw + pointing.horizon_gain_dbi(antenna_of(link, at_mhz).pattern)
        demands = [mode1.Demand(percent, (level_db - level)[np.newaxis]) for level, percent in terms.values()]
        return mode1.solve(paths, plane.latitude_deg, at_mhz / 1000, place.horizon_deg, place.horizon_km, demands)

    reaches = dict(zip(terms, solve(used_mhz), strict=True))
    distances_km = {term: kept_km(reach.distance_km[0]) for term, reach in reaches.items()}
    # A transmitter of unknown frequency may lie at an end of the band, and reach farther there.
    ends = [solve(mhz) for mhz in (low, high)] if frequency_mhz is None else [list(reaches.values())]
    outlines = {
        term: Outlines(
            (Contour("coordination", distances_km[term]),),
            Contour("coordination", kept_km(np.max([reach.distance_km[0] for reach in at_ends], axis=0))),
        )
        for term, *at_ends in zip(terms, *ends, strict=True)
    }
    survey = Survey(layers.boundaries, plane, located.site.administration, place.azimuth_deg, outlines)
    contours = tuple(
        ProtectionContour(
            term,
            level,
            percent,
            float(np.clip(percent, *p_range_percent(ghz))),
            kept(arriving_db - level),
            distances_km[term],
            survey.verdict([term]),
            bool((reaches[term].distance_km >= reaches[term].limit_km).any()),
        )
        for term, (level, percent) in terms.items()
    )
    least_km = least_distance_km(plane.latitude_deg, ghz)
    about = f'Link "{link.name}", {band.label}'
    has_orbit = link.orbit_altitude_km is not None and link.inclination_deg is not None
    sky = "the orbit and the least elevation" if has_orbit else "the least elevation alone"
    assumptions = (
        *station.notes,
        *located.notes,
        *place.horizon_notes,
        *layers.notes,
        *antenna.notes,
        f"{about}: the contours are worked at {used_mhz:g} MHz, with the horizon gain that follows from {sky}.",
        "The transmitter points its stated e.i.r.p. at the station. Both contours take the station's time-invariant "
        "horizon gain (Appendix 7, § 2.2), without the correction factor and without rain scatter.",
        f"Mode 1 says nothing inside {least_km:.0f} km, nor for less than 1 % of the time below 790 MHz.",
        LIMITS[0],
        LIMITS[-1],
    )
    limits = (f"{about}: {note}" for contour in contours for note in _limits_met(contour, least_km))
    return Protection(
        located.site,
        link.name,
        band,
        used_mhz,
        round(least_km, 3),
        tuple(place.azimuth_deg.tolist()),
        kept(gain_dbi),
        contours,
        assumptions,
        (*located.warnings, *limits),
        layers.versions,
        layers.boundaries,
    )


def _limits_met(contour: ProtectionContour, least_km: float) -> Iterator[str]:
    name, distance_km = f"the {contour.term}-term contour", np.array(contour.distance_km)
    if contour.used_percent != contour.percent:
        yield (
            f"{name} is drawn for {contour.used_percent:g} % of the time, since mode 1 does not reach "
            f"{contour.percent:g} % here. The true contour is larger, and may touch more administrations."
        )
    if count := int((distance_km <= least_km + 0.002).sum()):
        yield f"on {count} azimuths {name} is mode 1's least distance; the true one may be shorter."
    if contour.capped:
        yield f"{name} stops at mode 1's greatest distance. The true one may touch more administrations."
