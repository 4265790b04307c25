"""A study's diagrams solved again at another frequency, or against a stronger station than the table's."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from geocoord._errors import InputError
from geocoord.station._named_files import likely_homes
from geocoord.station._station import make_station
from geocoord.study._cases import Case, select
from geocoord.study._chain import diagram_ids, solve_cases
from geocoord.study._map_layers import layers_for
from geocoord.study._result import Contour, Study


@dataclass(frozen=True)
class WhatIf:
    diagram: str
    """Its id. It is no predetermined distance."""
    frequency_mhz: float
    more_db: float = 0
    """Added to the required loss of both modes."""


def contours_if(study: Study, questions: Iterable[WhatIf]) -> dict[WhatIf, tuple[Contour, ...]]:
    """In the study's plane and on its azimuths. Raises InputError where the study cannot be made again as it was."""
    if not (questions := list(dict.fromkeys(questions))):
        return {}
    data = dict(study.input)
    if "dem" in data.get("horizon", {}):
        # The result holds the horizon, so whoever receives it needs no terrain.
        profile = study.horizon
        data["horizon"] = {
            "points": list(zip(profile.azimuth_deg, profile.elevation_deg, profile.distance_km, strict=True))
        }
    if "country" not in data.get("service_area", {}):
        data |= {"boundaries": None, "administration": None}
    files = [data[key]["file"] for key in ("boundaries", "zones", "service_area") if "file" in (data.get(key) or {})]
    folder = next((one for one in likely_homes(study.folder) if all((one / file).exists() for file in files)), None)
    if folder is None:
        raise InputError(f"It needs {' and '.join(files)}: put a copy at that path from the result.")
    station = make_station(data, folder=folder)
    found = select(station).cases
    cases = dict(zip(diagram_ids(found), found, strict=True))
    changed = InputError("The result was made with other tables or files than these: run the study again.")
    if {id_: case.parameters for id_, case in cases.items()} != {one.id: one.parameters for one in study.diagrams}:
        raise changed
    layers, asked = layers_for(station), [_changed(cases[one.diagram], one) for one in questions]
    solved = solve_cases(station, layers, asked, study.options)
    versions = {"zones": layers.versions["zones"], **solved.versions}
    same_area = solved.located.site.service_area_wkt_km == study.station.service_area_wkt_km
    if not same_area or any(study.versions.get(key) != version for key, version in versions.items()):
        raise changed
    return {one: solution.contours for one, solution in zip(questions, solved.solutions, strict=True)}


def _changed(case: Case, question: WhatIf) -> Case:
    return replace(
        case.louder(question.more_db),
        link=case.link.model_copy(update={"frequency_mhz": question.frequency_mhz}),
        supplementary=(),
    )
