"""`geocoord contour`: the main job."""

from pathlib import Path
from typing import Annotated

import typer

from geocoord.cli import _flags as flags
from geocoord.cli._console import say_json, tell


def command(
    inputs: Annotated[
        list[Path],
        typer.Argument(metavar="INPUT...", help="Station files, spreadsheets, SpaceCap filings or saved results."),
    ],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="[default: named after the input]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print each station's result.json on one line. Without -o, write no files.")
    ] = False,
    formats: Annotated[
        str | None,
        typer.Option(
            metavar="NAME,...",
            help="json, geojson, csv, html, gpkg, qgz, kmz, pdf, png, svg or all.  [default: all but png and svg]",
        ),
    ] = None,
    azimuth_step: flags.AzimuthStep = None,
    auxiliary: flags.Auxiliary = None,
    avoidance: flags.Avoidance = None,
    boundaries: flags.BoundaryPath = None,
    symbol_field: flags.SymbolField = "symbol",
    zones: flags.ZonePath = None,
    zone_field: flags.ZoneField = "zone",
) -> None:
    """Draw a station's coordination contours and list the affected administrations.

    A saved result.json is written out again as it is, unless a flag asks for another study.
    """
    from geocoord.cli._summary import say_study
    from geocoord.readers._saved import is_saved_result, read_study, result_path
    from geocoord.readers._stations import read_stations
    from geocoord.study._chain import run
    from geocoord.study._result_json import study_data
    from geocoord.writers._formats import chosen_formats, write_study

    chosen, options = chosen_formats(formats), flags.options_from(azimuth_step, auxiliary, avoidance)
    same_study = all(flag is None for flag in (azimuth_step, auxiliary, avoidance, boundaries, zones))
    path = inputs[0]
    if is_saved_result(path) and same_study:
        study, folder = read_study(path), result_path(path).parent
    else:
        reading = read_stations(path)
        for warning in reading.warnings:
            tell(f"Warning: {warning}")
        station = flags.with_layers(reading.stations[0], boundaries, symbol_field, zones, zone_field)
        study, folder = run(station, options), Path(path.stem)
    if as_json:
        say_json(study_data(study))
    else:
        say_study(study)
    if output or not as_json:
        written = write_study(study, output or folder, chosen)
        tell(f"\nWrote to {output or folder}: {', '.join(path.name for path in written)}")
