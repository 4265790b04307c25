"""From a station to its study: select the cases, sample the radials, solve, and find the administrations."""

from collections.abc import Iterator, Sequence

import shapely

from geocoord._errors import InputError
from geocoord._version import __version__
from geocoord.appendix7._tables import EDITION
from geocoord.geography._plane import Plane
from geocoord.station._station import Station, as_data, folder_of, origin_of
from geocoord.study._affected import Outlines, Survey, Verdict
from geocoord.study._antenna import antenna_of
from geocoord.study._between_radials import PROBE_STEP_DEG, Probe
from geocoord.study._cases import Case, select
from geocoord.study._horizon_and_rain import Place, place_of
from geocoord.study._input_warnings import link_slips
from geocoord.study._map_layers import Layers, layers_for, terrain_for
from geocoord.study._options import Options
from geocoord.study._own_administration import locate
from geocoord.study._pointing import NotVisibleError, Pointing, geometry_of, pointing_of
from geocoord.study._result import LIMITS, Diagram, HorizonProfile, Study
from geocoord.study._solve import Problems, Solution, Solved, kept, solve
from geocoord.study._unused_keys import unused_keys


def run(station: Station, options: Options) -> Study:
    selection, layers = select(station), layers_for(station)
    cases = selection.cases
    solved = solve_cases(station, layers, cases, options)
    site, place, solutions = solved.located.site, solved.problems.place, solved.solutions
    ids = diagram_ids(cases)
    survey = _survey(station, layers, solved, dict(zip(ids, cases, strict=True)), options)
    diagrams = tuple(
        _diagram(id_, case, place, solution, survey.verdict([id_]))
        for id_, case, solution in zip(ids, cases, solutions, strict=True)
    )
    overall = survey.verdict(ids)
    assumptions = (*station.notes, *_site_notes(solved), *layers.notes, *selection.notes, *_link_notes(solved, cases))
    assumptions += (*unused_keys(station, cases), *_step_notes(station, options))
    return Study(
        station=site,
        assumptions=tuple(dict.fromkeys((*assumptions, *_diagram_notes(diagrams)))),
        warnings=(*solved.located.warnings, *(slip for link in station.links for slip in link_slips(link))),
        administrations=overall.administrations,
        near_misses=overall.near_misses,
        disputed_areas=overall.disputed_areas,
        not_computed=selection.not_computed,
        limits=LIMITS,
        versions={"geocoord": __version__, "tables": EDITION, **layers.versions, **solved.versions},
        input=as_data(station),
        options=options,
        links=tuple(map(geometry_of, solved.problems.pointings.values())),
        horizon=HorizonProfile(tuple(place.azimuth_deg.tolist()), kept(place.horizon_deg), kept(place.horizon_km)),
        diagrams=diagrams,
        folder=folder_of(station),
    )


def diagram_ids(cases: Sequence[Case]) -> list[str]:
    return [f"{number}-{case.link.direction}-{case.table}" for number, case in enumerate(cases, 1)]


def pointings_of(station: Station, place: Place) -> dict[str, Pointing]:
    """By the link's name."""
    pointings = {}
    for link in station.links:
        try:
            pointings[link.name] = pointing_of(link, place)
        except NotVisibleError as error:
            raise InputError(f"{origin_of(station, link)}: {error}") from None
    return pointings


def solve_cases(station: Station, layers: Layers, cases: Sequence[Case], options: Options) -> Solved:
    if station.service_area is None:
        return solve_site(station, layers, cases, options)
    # Most stations have one site, and need not load this.
    from geocoord.study.service_area._contours import solve_area

    return solve_area(station, layers, cases, options)


def solve_site(station: Station, layers: Layers, cases: Sequence[Case], options: Options) -> Solved:
    assert station.latitude is not None and station.longitude is not None
    plane = Plane(station.latitude, station.longitude)
    located, place = locate(station, layers.boundaries, plane), place_of(station, plane, options.azimuth_deg)
    problems = Problems(place, pointings_of(station, place))
    versions = {"terrain": terrain[1]} if (terrain := terrain_for(station)) else {}
    return Solved(located, problems, solve(problems, place.paths(layers.zones), cases, options), versions)


def _survey(station: Station, layers: Layers, solved: Solved, cases: dict[str, Case], options: Options) -> Survey:
    site, solutions = solved.located.site, zip(cases, solved.solutions, strict=True)
    plane, service_area = Plane(site.latitude_deg, site.longitude_deg), shapely.from_wkt(site.service_area_wkt_km)
    outlines = {id_: Outlines(one.contours, one.at_band_ends, one.in_mildest_rain) for id_, one in solutions}
    arguments = (layers.boundaries, plane, site.administration, solved.problems.place.azimuth_deg, outlines)
    if not _is_probed(station, options):
        return Survey(*arguments, service_area)
    probe = Probe(station, plane, layers.zones, list(cases.values()))
    survey = Survey(*arguments, reach_km=max(probe.reach_km.values(), default=0))
    land = survey.unlisted_land()
    for id_, case in cases.items():
        if case.parameters and (outline := probe.outline(case, land)):
            survey.add_near_miss(id_, "reached between two radials", outline)
    return survey


def _is_probed(station: Station, options: Options) -> bool:
    """A service area's contour already allows for what lies between its radials."""
    return station.service_area is None and options.azimuth_step_deg > PROBE_STEP_DEG


def _step_notes(station: Station, options: Options) -> Iterator[str]:
    if _is_probed(station, options):
        yield (
            f"Radials are {options.azimuth_step_deg:g}° apart. Toward administrations that no diagram lists, more are "
            f"tried every {PROBE_STEP_DEG:g}°: whoever only those reach is a near miss."
        )


def _diagram(id_: str, case: Case, place: Place, solution: Solution, verdict: Verdict) -> Diagram:
    notes = [*case.notes, *solution.notes]
    if assumed := [one.symbol for one in verdict.administrations if one.only_by_rain_assumption]:
        notes.append(f"Listed only because the worst rain zone is assumed: {', '.join(assumed)}.")
    return Diagram(
        id=id_,
        title=case.title,
        link=case.link.name,
        direction=case.link.direction,
        table=case.table,
        columns=case.columns,
        against=case.against,
        other_service=case.other_service,
        provision=case.provision,
        band_mhz=case.band_mhz,
        frequency_mhz=case.frequency_mhz,
        least_km=solution.least_km,
        parameters=case.parameters,
        supplementary_parameters=case.supplementary,
        notes=tuple(notes),
        administrations=verdict.administrations,
        near_misses=verdict.near_misses,
        azimuth_deg=tuple(place.azimuth_deg.tolist()),
        horizon_gain_dbi=solution.horizon_gain_dbi,
        required_losses=solution.required_losses,
        decided_by=solution.decided_by,
        contours=solution.contours,
    )


def _site_notes(solved: Solved) -> Iterator[str]:
    yield from solved.located.notes
    yield from solved.problems.place.horizon_notes
    if any(solution.uses_rain for solution in solved.solutions):
        yield from solved.problems.place.rain_notes


def _link_notes(solved: Solved, cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        if case.parameters:
            link = case.link
            yield from antenna_of(link, case.frequency_mhz).notes
            yield from (f'Link "{link.name}": {note}' for note in solved.problems.pointings[link.name].notes())
    if any(case.parameters and case.link.frequency_mhz is None for case in cases):
        yield "Each diagram is drawn at the centre of its band. Whoever only an end of the band reaches is a near miss."


def _diagram_notes(diagrams: Sequence[Diagram]) -> Iterator[str]:
    for diagram in diagrams:
        yield from (f"{diagram.title}: {note}" for note in diagram.notes)
