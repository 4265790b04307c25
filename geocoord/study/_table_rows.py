"""Which rows of Tables 7 to 10 a link takes. Where in doubt a row is taken, and flagged."""

from collections.abc import Iterable
from dataclasses import dataclass

from geocoord.appendix7._services import RULED_OUT_BY_USE
from geocoord.appendix7._tables import Band, Predetermined, Row, overlap, table, table10, uncovered
from geocoord.station._link import Link


@dataclass(frozen=True)
class Match:
    """The rows that differ only in modulation, and the part of the link's band for which they are taken."""

    rows: tuple[Row, ...]
    band_mhz: Band
    other_orbit: bool = False


def ruled_out(uses: Iterable[str]) -> set[str]:
    return {limit for use in uses for limit in RULED_OUT_BY_USE[use]}


def matches(number: int, service: str, band_mhz: Band, orbit: str, uses: Iterable[str] = ()) -> list[Match]:
    """Table 9 goes by the service and the band alone, since its orbit is the unknown receiver's."""
    groups: dict[object, list[Row]] = {}
    for row in table(number):
        if service in row.services and overlap(row.band_mhz, band_mhz) and not ruled_out(uses) & set(row.use):
            key = (row.table, row.services, row.orbit, row.use, row.band_mhz, row.other_service)
            groups.setdefault(key, []).append(row)
    own = [rows for rows in groups.values() if number == 9 or rows[0].orbit in ("", orbit)]
    found = [Match(tuple(rows), part) for rows in own if (part := overlap(rows[0].band_mhz, band_mhz))]
    found += [
        Match(tuple(rows), part, other_orbit=True)
        for rest in uncovered(band_mhz, [match.band_mhz for match in found])
        for rows in groups.values()
        if (part := overlap(rows[0].band_mhz, rest))
    ]
    return found


def covered_mhz(number: int, service: str, band_mhz: Band) -> float:
    """How much of a band a table covers for a service, in any orbit."""
    rests = uncovered(band_mhz, [row.band_mhz for row in table(number) if service in row.services])
    return band_mhz[1] - band_mhz[0] - sum(high - low for low, high in rests)


def table10_matches(link: Link, airborne: bool) -> list[tuple[Predetermined, Band]]:
    """The rows of Table 10 for a link, those against aircraft included, each with its part of the band."""
    may_feed = link.orbit == "non-GSO" and "feeder link" not in ruled_out(link.use)
    found: list[tuple[Predetermined, Band]] = []
    for row in table10():
        fits = row.airborne == airborne and row.direction in ("", link.direction) and (may_feed or not row.feeder_link)
        if not fits or (row.services and link.space_service not in row.services):
            continue
        if row.fallback:
            bands = uncovered(link.band_mhz, [band for other, band in found if other.against_aircraft])
        else:
            bands = list(filter(None, (overlap(band, link.band_mhz) for band in row.bands_mhz or [link.band_mhz])))
        found += [(row, band) for band in bands]
    return found
