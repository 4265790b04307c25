"""The words that the terminal, the maps and the report share. They are plain text: each writer escapes them."""

import re
from collections.abc import Iterable, Sequence

from geocoord._phrases import counted
from geocoord.geography._territories import bundled_territories
from geocoord.study._result import (
    UNCHECKED_PARTIES,
    Affected,
    Contour,
    Diagram,
    DisputedArea,
    NearMiss,
    Neighbour,
    Study,
)

OPEN_CHECKS = "Limits of the Regulations"
_MODES = {"mode1": "mode 1", "mode2": "mode 2", "predetermined": "predetermined distance"}


def symbols(neighbours: Iterable[Neighbour]) -> str:
    return ", ".join(neighbour.symbol for neighbour in neighbours)


def conclusion(study: Study) -> str:
    """One sentence, which never reads as a clearance where a part was not computed."""
    name, count = study.station.name, len(study.administrations)
    partial = " Some cases were not computed, so there may be more." if study.is_partial else ""
    if not study.diagrams:
        if study.is_partial:
            return f"{name}: no contour can be drawn, so whom to coordinate with is not known."
        return f"{name}: against terrestrial stations no coordination is due, and no contour is drawn."
    if not count:
        return f"{name}: no other administration has territory in the contours that were drawn.{partial}"
    return f"{name}: coordinate with {counted(count, 'administration')}: {symbols(study.administrations)}.{partial}"


def open_checks(study: Study) -> list[str]:
    """The limits that are not shown to be met, the gravest first. They stand beside the conclusion."""
    gravest = ("unfavourable", "needs agreement", "not checked")
    return [
        f"{verdict.capitalize()}: {one.sentence}"
        for verdict in gravest
        for one in study.checks
        if one.verdict == verdict
    ]


def frequencies(diagram: Diagram) -> str:
    """At which frequency it is drawn, or which ones set its distances."""
    deciding = ", ".join(f"{mhz:.10g}" for mhz in sorted(set(diagram.decided_at_mhz)))
    return (
        f"decided at {deciding} MHz"
        if len(diagram.frequencies_mhz) > 1
        else f"drawn at {diagram.frequency_mhz:.10g} MHz"
    )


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
        *["only between two radials"] * affected.only_between_radials,
        *["by under 5 % of the distance"] * affected.under_five_percent,
    ]
    return "; ".join([", ".join(_MODES[mode] + depth.get(mode, "") for mode in affected.modes), *remarks])


def territories(neighbour: Neighbour) -> str:
    """Disputed land is marked, so that it never reads as this administration's own."""
    known = bundled_territories()
    disputed = {one.name for id_ in neighbour.territory_ids if (one := known.get(id_)) and one.disputed}
    ordered = sorted(neighbour.territories, key=lambda name: name in disputed)
    return "; ".join(name + " (disputed)" * (name in disputed) for name in ordered)


def administration(neighbour: Neighbour) -> str:
    """Such as "Italy", or "Denmark: Greenland"."""
    land = territories(neighbour)
    return land if land == neighbour.name else f"{neighbour.name}: {land}"


def overlap(affected: Affected) -> str:
    return f"{affected.overlap_km2:,.0f} km²".replace(",", " ") if affected.overlap_km2 >= 1 else "under 1 km²"


def span(contour: Contour, to: str = " to ") -> str:
    """Its least and greatest distance, or one figure for a circle."""
    return to.join(dict.fromkeys(f"{km:.0f}" for km in (min(contour.distance_km), contour.farthest_km))) + " km"


def level(contour: Contour) -> str:
    """Short enough to stand on its line: "−5 dB", "2°", "Mode 2"."""
    return contour.label.rpartition(", ")[2].removesuffix(" avoidance")


def origin(study: Study) -> str:
    """The point from which azimuths and distances count."""
    return "station" if study.service_area is None else "centre"


def position(latitude_deg: float, longitude_deg: float) -> str:
    def sexagesimal(degrees: float, sides: str) -> str:
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        return f"{minutes // 60}°{minutes % 60:02}′{seconds:02}″ {sides[degrees >= 0]}"

    return f"{sexagesimal(latitude_deg, 'SN')}, {sexagesimal(longitude_deg, 'WE')}"


def cautions(study: Study) -> tuple[str, ...]:
    """For a file without headings, in which each sentence must stand alone."""
    gaps = (f"Not computed: {case.reason}" for case in study.not_computed)
    return (*open_checks(study), *gaps, *(f"Warning: {warning}" for warning in study.warnings), *study.limits)


def assumed(study: Study) -> tuple[str, ...]:
    return tuple(f"Assumed: {assumption}" for assumption in study.assumptions)


def near_misses(misses: Iterable[NearMiss]) -> list[str]:
    """A line for each set of reasons, the nearest first."""
    by_reasons: dict[tuple[str, ...], list[str]] = {}
    for miss in sorted(misses, key=lambda miss: miss.gap_km):
        line = f"{miss.symbol} ({territories(miss)}), {miss.gap_km:g} km outside"
        by_reasons.setdefault(miss.reasons, []).append(line)
    return [f"{'; '.join(lines)}: {'; '.join(reasons)}" for reasons, lines in by_reasons.items()]


def disputed_label(name: str, parties: Sequence[str]) -> str:
    """One symbol after the name would read as that party's land, so it has all of several, or none."""
    return f"{name} ({'/'.join(parties)})" if len(parties) > 1 else name


def disputed_area(area: DisputedArea) -> str:
    listed = ", ".join(area.parties)
    parties = ("no administration", f"counted for {listed}", f"parties: {listed}")[min(len(area.parties), 2)]
    return f"{area.name}, {area.nearest_km:g} km away; {parties}." + (f" {area.note}." if area.note else "")


def rain_zone(study: Study) -> str:
    if zone := study.input.get("rain_zone"):
        return str(zone)
    # A result of any version tells of an estimate in these words.
    found = re.search(
        r"Rain zone (\w) is an estimate|rain zones along the edge are estimates", " ".join(study.assumptions)
    )
    return f"{found[1] or 'along the edge'}, estimated" if found else "not known; the severest is taken"


def limits(study: Study, *, of_disputes: bool) -> list[str]:
    """The caution on disputed land stands only on a paper that concerns some."""
    plain = "Some ITU symbols are model-compiled and unchecked."
    return [one if of_disputes else one.replace(UNCHECKED_PARTIES, plain) for one in study.limits]
