"""What the equations need to know of a site: its horizon and its rain."""

from dataclasses import dataclass, replace

import numpy as np

from geocoord._arrays import Bools, Floats
from geocoord.appendix7._mode2 import RAIN_GROUPS, rain_group, rain_height_km
from geocoord.appendix7._paths import Paths
from geocoord.geography._plane import Plane
from geocoord.geography._rain_zone import estimated_rain_zone
from geocoord.geography._zones import Zones
from geocoord.station._station import Station
from geocoord.study._map_layers import terrain_for

_UNKNOWN_DISTANCE_KM = 0.5


@dataclass(frozen=True, eq=False)
class Place:
    latitude_deg: float
    longitude_deg: float
    azimuth_deg: Floats
    horizon_deg: Floats
    horizon_km: Floats
    rain_groups: tuple[str, ...]
    """One group of rain zones, or all where the zone is unknown: the worst then counts."""
    rain_height_km: float
    horizon_notes: tuple[str, ...] = ()
    rain_notes: tuple[str, ...] = ()

    def only(self, radials: Bools) -> "Place":
        """With some of its radials alone."""
        arrays = {name: getattr(self, name)[radials] for name in ("azimuth_deg", "horizon_deg", "horizon_km")}
        return replace(self, **arrays)

    def on(self, azimuth_deg: Floats) -> "Place":
        """On other radials, with its horizon interpolated."""
        horizon_deg, horizon_km = (
            np.interp(azimuth_deg, self.azimuth_deg, one, period=360) for one in (self.horizon_deg, self.horizon_km)
        )
        return replace(self, azimuth_deg=azimuth_deg, horizon_deg=horizon_deg, horizon_km=horizon_km)

    def paths(self, zones: Zones) -> Paths:
        return Paths(
            lambda radials, start_km, stop_km: zones.along(
                self.latitude_deg, self.longitude_deg, self.azimuth_deg[radials], start_km, stop_km
            ),
            len(self.azimuth_deg),
        )


def place_of(station: Station, plane: Plane, azimuth_deg: Floats) -> Place:
    """The station's horizon and rain, were it to stand at the plane's centre."""
    horizon_deg, horizon_km, horizon_notes = _horizon(station, plane, azimuth_deg)
    groups, rain_notes = _rain(station, plane)
    height_km = station.rain_height_km
    if height_km is None:
        height_km = rain_height_km(plane.latitude_deg, plane.longitude_deg)
        rain_notes.append(f"The rain height is {height_km:.2f} km, by eqs. (74) and (75); rain_height_km can set it.")
    return Place(
        plane.latitude_deg,
        plane.longitude_deg,
        azimuth_deg,
        horizon_deg,
        horizon_km,
        groups,
        height_km,
        tuple(horizon_notes),
        tuple(rain_notes),
    )


def _horizon(station: Station, plane: Plane, azimuth_deg: Floats) -> tuple[Floats, Floats, list[str]]:
    horizon, notes = station.horizon, []
    points = [(0.0, 0.0, _UNKNOWN_DISTANCE_KM)]
    if station.service_area:
        unused = " The station's horizon is not used." if horizon and horizon.elevation_deg != 0 else ""
        notes.append(f"A service area has no site shielding: its horizon is flat at 0°.{unused}")
    elif horizon is None:
        notes.append("No horizon is given: it is taken as flat at 0°, with no site shielding.")
    elif terrain := terrain_for(station):
        found = terrain[0].horizon(plane.latitude_deg, plane.longitude_deg, horizon.antenna_height_m or 0, azimuth_deg)
        return found.elevation_deg, found.distance_km, list(found.notes)
    else:
        known_km = () if horizon.distance_km is None else (horizon.distance_km,)
        typed = horizon.points or ((0.0, horizon.elevation_deg or 0.0, *known_km),)
        points = [(row[0], row[1], row[2] if len(row) > 2 else _UNKNOWN_DISTANCE_KM) for row in typed]
        if any(row[1] > 0 and len(row) < 3 for row in typed):
            notes.append("Where the horizon's distance is not given, 0.5 km is taken: it shields the least.")
        if horizon.points and (widest_deg := _widest_gap_deg([row[0] for row in typed])) > 5:
            notes.append(f"The horizon is interpolated between its points, over as much as {widest_deg:g}° of azimuth.")
    known_deg, *values = np.array(points).T
    elevation_deg, distance_km = (np.interp(azimuth_deg, known_deg, value, period=360) for value in values)
    return elevation_deg, distance_km, notes


def _widest_gap_deg(azimuth_deg: list[float]) -> float:
    ordered = np.unique(np.mod(azimuth_deg, 360))
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def _rain(station: Station, plane: Plane) -> tuple[tuple[str, ...], list[str]]:
    if station.rain_zone:
        return (rain_group(station.rain_zone),), []
    if estimate := estimated_rain_zone(plane.latitude_deg, plane.longitude_deg):
        zone, rate_mm_h = estimate
        note = f"Rain zone {zone} is an estimate, from the site's {rate_mm_h:.0f} mm/h at 0.01 % (Rec. ITU-R P.837-7)."
        return (rain_group(zone),), [note]
    return tuple(RAIN_GROUPS), [
        "No rain zone is given, so mode 2 takes whichever gives the largest distance. Set rain_zone to narrow it."
    ]
