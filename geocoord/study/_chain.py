"""From a station to its study: locate it, select the cases, draw their diagrams, and check the limits."""

from collections.abc import Iterator, Sequence

import numpy as np

from geocoord._version import __version__
from geocoord.appendix7._tables import EDITION
from geocoord.station._station import Station, as_data, folder_of
from geocoord.study._antenna import antenna_of
from geocoord.study._case import Case
from geocoord.study._drawing import draw
from geocoord.study._input_warnings import link_slips
from geocoord.study._map_layers import layers_for
from geocoord.study._options import Options
from geocoord.study._pointing import geometry_of
from geocoord.study._result import LIMITS, Diagram, HorizonProfile, Study
from geocoord.study._selection import select
from geocoord.study._site_or_area import Solved, locate_station
from geocoord.study._solve import Solution, kept
from geocoord.study._unused_keys import unused_keys
from geocoord.study.regulations._allocations import answered
from geocoord.study.regulations._checks import checks_of


def run(station: Station, options: Options) -> Study:
    layers = layers_for(station)
    where = locate_station(station, layers.boundaries)
    selection = select(station, options.band_rule, where.regions)
    cases = selection.cases
    drawing = draw(station, layers, where, cases, options)
    solved, diagrams, place = drawing.solved, drawing.diagrams, drawing.solved.problems.place
    assumptions = (*station.notes, *where.notes, *solved.notes, *_place_notes(solved), *layers.notes, *selection.notes)
    assumptions += (*_link_notes(solved, cases), *_band_notes(cases), *unused_keys(station, cases))
    slips = (slip for link in station.links for slip in link_slips(link))
    return Study(
        station=where.site,
        assumptions=tuple(dict.fromkeys((*assumptions, *_diagram_notes(diagrams)))),
        warnings=(*station.warnings, *where.warnings, *slips, *_unbounded(diagrams, solved.solutions)),
        administrations=drawing.overall.administrations,
        near_misses=drawing.overall.near_misses,
        disputed_areas=drawing.overall.disputed_areas,
        not_computed=answered(selection.gaps, where),
        limits=LIMITS,
        versions={"geocoord": __version__, "tables": EDITION, **layers.versions, **where.versions, **solved.versions},
        input=as_data(station),
        options=options,
        links=tuple(map(geometry_of, solved.problems.pointings.values())),
        horizon=HorizonProfile(tuple(place.azimuth_deg.tolist()), kept(place.horizon_deg), kept(place.horizon_km)),
        diagrams=diagrams,
        checks=tuple(checks_of(station, where, layers.boundaries, solved.lowest, diagrams)),
        folder=folder_of(station),
    )


def _place_notes(solved: Solved) -> Iterator[str]:
    yield from solved.problems.place.horizon_notes
    if any(solution.uses_rain for solution in solved.solutions):
        yield from solved.problems.place.rain_notes


def _link_notes(solved: Solved, cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        if case.parameters:
            link = case.link
            yield from antenna_of(link, case.frequency_mhz).notes
            yield from (f'Link "{link.name}": {note}' for note in solved.problems.pointings[link.name].notes())


def _band_notes(cases: Sequence[Case]) -> Iterator[str]:
    counts = {len(case.frequencies_mhz) for case in cases if case.parameters and case.link.frequency_mhz is None}
    if counts - {1}:
        yield "On each azimuth, every contour takes the largest distance of its band's ends and centre."
    if 1 in counts:
        yield "Each diagram is drawn at the centre of its band. Whoever only an end of the band reaches is a near miss."


def _unbounded(diagrams: Sequence[Diagram], solutions: Sequence[Solution]) -> Iterator[str]:
    for diagram, solution in zip(diagrams, solutions, strict=True):
        for contour in solution.unbounded:
            if (beyond_km := max(np.subtract(contour.distance_km, diagram.coordination.distance_km))) > 1:
                yield (
                    f"{diagram.title}: the supplementary contour ({contour.basis}) would pass the coordination contour "
                    f"by up to {beyond_km:.0f} km, and is held there. "
                    "Figures that reach farther belong in the main contour."
                )


def _diagram_notes(diagrams: Sequence[Diagram]) -> Iterator[str]:
    for diagram in diagrams:
        yield from (f"{diagram.title}: {note}" for note in diagram.notes)
