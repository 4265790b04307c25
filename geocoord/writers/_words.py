"""The sentences that the terminal, the map and the report share. They are plain text: each writer escapes them."""

from collections.abc import Iterable

from geocoord.study._result import Affected, Diagram, DisputedArea, NearMiss, Neighbour, Study

_MODES = {"mode1": "mode 1", "mode2": "mode 2", "predetermined": "predetermined distance"}


def symbols(neighbours: Iterable[Neighbour]) -> str:
    return ", ".join(neighbour.symbol for neighbour in neighbours)


def conclusion(study: Study) -> str:
    """One sentence, which never reads as a clearance where a part was not computed."""
    name, count = study.station.name, len(study.administrations)
    partial = " Some cases were not computed, so there may be more." if study.not_computed else ""
    if not count:
        return f"{name}: no other administration has territory in the contours that were drawn.{partial}"
    plural = "s" * (count > 1)
    return f"{name}: coordinate with {count} administration{plural}: {symbols(study.administrations)}.{partial}"


def against(diagram: Diagram) -> str:
    return f"against {diagram.against}: {diagram.other_service}; {diagram.provision}"


def reached_by(affected: Affected) -> str:
    """Such as "mode 1 down to −10 dB, mode 2"."""
    depth = {
        "mode1": f" down to −{-affected.deepest_auxiliary_db:g} dB" if affected.deepest_auxiliary_db else "",
        "mode2": f" up to {affected.deepest_avoidance_deg:g}° avoidance" if affected.deepest_avoidance_deg else "",
    }
    remarks = [
        *["only as a party to a disputed area"] * affected.only_as_party,
        *["only if the rain zone is severe"] * affected.only_by_rain_assumption,
    ]
    return "; ".join([", ".join(_MODES[mode] + depth.get(mode, "") for mode in affected.modes), *remarks])


def near_miss(miss: NearMiss) -> str:
    return f"{miss.symbol} ({', '.join(miss.territories)}), {miss.gap_km:g} km outside: {'; '.join(miss.reasons)}"


def disputed_area(area: DisputedArea) -> str:
    symbol = f" ({area.area})" if area.area else ""
    parties = f"parties: {', '.join(area.parties)}" if area.parties else "no administration"
    return f"{area.name}{symbol}, {area.nearest_km:g} km away; {parties}." + (f" {area.note}." if area.note else "")
