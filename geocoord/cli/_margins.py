"""`geocoord margins`: what it would take to avoid each affected administration."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geocoord.cli import _flags as flags
from geocoord.cli._console import say, say_json, say_list

if TYPE_CHECKING:
    from geocoord.procedure._margins import Headroom, Margin, Margins

_METHOD = (
    "Each remedy works alone, for its own diagram. Cuts are rounded up to 0.1 dB and rises to 0.01°.",
    "A rise adds to the present horizon on the azimuths named, ends included, at its present distance.",
)


def command(
    source: Annotated[Path, typer.Argument(metavar="STATION", help="A station file, or a saved result.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="[default: STATION-margins]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result on one line. Without -o, write no files.")
    ] = False,
    azimuth_step: flags.AzimuthStep = None,
) -> None:
    """Find what would leave each administration out of each diagram."""
    from dataclasses import asdict, astuple, fields

    from geocoord.cli._one_station import one_station
    from geocoord.cli._saving import folder_for, save, stamped, tell_saved
    from geocoord.formats.tables._write_csv import csv_bytes
    from geocoord.procedure._margins import Headroom, Margin, find_margins
    from geocoord.readers._saved import result_path

    entry = one_station(source)
    found = find_margins(entry.station, flags.options_from(azimuth_step, "none", "none", entry.options))
    study = found.study
    warnings = (*(gap.reason for gap in study.not_computed), *study.warnings)
    result = stamped(
        {
            "conclusion": _conclusion(found),
            "diagrams": {diagram.id: diagram.title for diagram in study.diagrams},
            "margins": [asdict(margin) for margin in found.margins],
            "headroom": [asdict(room) for room in found.headroom],
            "warnings": warnings,
            "assumptions": (*_METHOD, *study.assumptions),
            "limits": study.limits,
            "versions": study.versions,
            "input": study.input,
        }
    )
    rows = ({**asdict(margin), "horizon_azimuths_deg": _azimuths(margin)}.values() for margin in found.margins)
    tables = {
        "margins.csv": csv_bytes([field.name for field in fields(Margin)], map(list, rows)),
        "headroom.csv": csv_bytes([field.name for field in fields(Headroom)], map(astuple, found.headroom)),
    }
    folder = folder_for(source, output, as_json, "margins")
    saved = save(folder, result, tables, result_path(source)) if folder else None
    if as_json:
        say_json(result)
    else:
        titles = result["diagrams"]
        say(result["conclusion"])
        for (symbol, name), margins in groupby(found.margins, key=lambda margin: (margin.symbol, margin.name)):
            say_list(f"{symbol}, {name}", (f"{titles[one.diagram]}: {_remedies(one)}" for one in margins))
        say_list("Near misses", (f"{one.symbol}, {titles[one.diagram]}: {_room(one)}" for one in found.headroom))
        say_list("Warnings", warnings)
        say_list("Assumptions", result["assumptions"])
        say_list("Limits", study.limits)
    tell_saved(saved)


def _conclusion(found: "Margins") -> str:
    name, symbols = found.study.station.name, [one.symbol for one in found.study.administrations]
    stuck = {one.symbol for one in found.margins if one.power_cut_db is None and one.horizon_rise_deg is None}
    if not symbols:
        return f"{name}: no other administration has territory in the contours that were drawn."
    can, cannot = (", ".join(one for one in symbols if (one in stuck) == side) for side in (False, True))
    parts = (
        can and f"less power or a higher horizon can avoid {can}",
        cannot and f"neither less power nor a higher horizon avoids {cannot}",
    )
    return f"{name}: {'; '.join(filter(None, parts))}."


def _azimuths(margin: "Margin") -> str:
    return ", ".join(f"{start:g}° to {end:g}°" for start, end in margin.horizon_azimuths_deg)


def _remedies(margin: "Margin") -> str:
    if margin.why_not_power and margin.why_not_power == margin.why_not_horizon:
        return f"nothing can help: {margin.why_not_power}."
    power, horizon = f"Power cannot help: {margin.why_not_power}", f"Shielding cannot help: {margin.why_not_horizon}"
    if margin.power_cut_db is not None:
        power = f"Cut the power density by {margin.power_cut_db:g} dB"
    elif margin.loss_cut_db is not None:
        power = f"The link receives: it would have to bear {margin.loss_cut_db:g} dB more interference"
    if margin.horizon_rise_deg is not None:
        horizon = f"Or raise the horizon by {margin.horizon_rise_deg:g}° on azimuths {_azimuths(margin)}"
    return f"{power}. {horizon}."


def _room(room: "Headroom") -> str:
    if room.headroom_db is None:
        return f"no rise in the required loss brings the contour there; it is {room.reasons}."
    return f"{room.headroom_db:g} dB of headroom in the diagram as drawn; it is {room.reasons}."
