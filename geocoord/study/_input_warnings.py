"""Warnings of likely slips in input that can still be used."""

from collections.abc import Iterator

from geocoord.appendix7._antennas import STAND_INS
from geocoord.appendix7._services import UNKNOWN_SERVICE
from geocoord.appendix7._tables import band_text, overlap, table, uncovered
from geocoord.geography._boundaries import Boundaries
from geocoord.geography._plane import Plane
from geocoord.station._link import Link
from geocoord.study._table_rows import covered_mhz
from geocoord.study._unit_slips import unit_slips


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


def is_plainly_swapped(link: Link) -> bool:
    """Its own table has no row there for any service, and the other direction's gives the whole band a contour."""
    own, other = (7, 8) if link.transmits else (8, 7)
    usable = [row.band_mhz for row in table(other) if link.space_service in row.services and row.gain_dbi is not None]
    return not uncovered(link.band_mhz, usable) and not any(overlap(row.band_mhz, link.band_mhz) for row in table(own))


def link_slips(link: Link) -> Iterator[str]:
    if swapped := swapped_direction(link):
        yield swapped
    yield from (f'Link "{link.name}": {doubt}' for doubt in (*_stand_ins(link), *unit_slips(link)))


def _stand_ins(link: Link) -> Iterator[str]:
    if link.space_service == UNKNOWN_SERVICE:
        yield (
            f"the service of the class of station {link.service} is not known, so the rows of every service are "
            'taken. Name it in service, such as "fixed-satellite".'
        )
    if stand_in := STAND_INS.get(link.pattern or ""):
        yield (
            f"no formula is known for the old pattern {link.pattern}, so {stand_in} is taken. Its side lobes cover "
            "those of the later editions to within 0.4 dB."
        )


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
