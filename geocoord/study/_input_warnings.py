"""Warnings of likely slips in input that can still be used."""

from collections.abc import Iterator

from geocoord.appendix7._tables import band_text
from geocoord.geography._boundaries import Boundaries
from geocoord.geography._plane import Plane
from geocoord.station._link import Link
from geocoord.study._table_rows import covered_mhz


def swapped_direction(link: Link) -> str | None:
    """Where the other direction's table covers more of the band than the link's own."""
    up_mhz, down_mhz = (covered_mhz(number, link.space_service, link.band_mhz) for number in (7, 8))
    if (down_mhz <= up_mhz + 1e-6) if link.transmits else (up_mhz <= down_mhz + 1e-6):
        return None
    kind = "a downlink" if link.transmits else "an uplink"
    return (
        f'Link "{link.name}" is marked {link.direction}, but {band_text(link.band_mhz)} is {kind} band of the '
        f"{link.space_service} service. Are transmit and receive swapped?"
    )


def link_slips(link: Link) -> Iterator[str]:
    if swapped := swapped_direction(link):
        yield swapped
    if link.transmits and (link.power_density_dbw_hz or 0) > 0:
        yield f'Link "{link.name}": {link.power_density_dbw_hz:g} dBW/Hz is a very high density. Is a minus sign lost?'


def position_hint(boundaries: Boundaries, plane: Plane, administration: str | None) -> str:
    """Names the slips that would put the station on land, and on its administration's if that is stated."""
    north, east = plane.latitude_deg, plane.longitude_deg
    slips = {
        "latitude and longitude swapped": (east, north),
        "the latitude's other sign": (-north, east),
        "the longitude's other sign": (north, -east),
        "both signs changed": (-north, -east),
    }
    hints = []
    for slip, (latitude, longitude) in slips.items():
        found = boundaries.nearest(Plane(latitude, longitude), 3) if abs(latitude) <= 90 else None
        if found and (administration is None or administration in found[0].parties):
            hints.append(f" With {slip} it would stand in {found[0].name}.")
    return "Check for latitude and longitude swapped, or a sign lost." + "".join(hints)
