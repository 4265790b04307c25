"""Keys that a station gives and its study has no use for. None is passed over in silence."""

from collections.abc import Iterator, Sequence

from geocoord.appendix7._tables import table
from geocoord.station._link import Link
from geocoord.station._station import Station
from geocoord.study._case import Case


def unused_keys(station: Station, cases: Sequence[Case]) -> Iterator[str]:
    if station.horizon and station.horizon.antenna_height_m is not None and not station.horizon.dem:
        yield "antenna_height_m is not used for the contours: the horizon's angles are taken as they stand."
    if station.zones and station.radio_climatic_zone:
        yield "[zones] is not used, since radio_climatic_zone is given."
    for link in station.links:
        for key, why in _of_link(link, [case for case in cases if case.link == link]):
            yield f'Link "{link.name}": {key} is not used, since {why}.'


def _of_link(link: Link, cases: list[Case]) -> Iterator[tuple[str, str]]:
    if link.modulation and any(len(case.columns) > 1 for case in cases):
        yield "modulation", "the larger of the analogue and the digital contour counts (Rule of Procedure)"
    if link.transhorizon is not None and not any(case.has_alternative for case in cases):
        yield "transhorizon", "no footnote gives other figures for its band"
    if link.transmits:
        if link.system_noise_k:
            yield "the noise temperature", "the link transmits"
        return
    for key in link.given("power_density_dbw_hz", "eirp_density_dbw_hz", "power_dbw"):
        yield key, "the link receives"
    from_noise = {row.column for row in table(8) if row.permissible_dbw is None}
    if link.system_noise_k and cases and not any(from_noise.intersection(case.columns) for case in cases):
        yield "the noise temperature", "the permissible interference is given without it"
