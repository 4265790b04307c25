"""The flags that several commands share, and turning them into checked values."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geocoord._errors import InputError
from geocoord._notation import parse_number

if TYPE_CHECKING:
    from geocoord.study._options import Options
    from geocoord.study._station import Station

AzimuthStep = Annotated[
    float | None, typer.Option("--azimuth-step", metavar="DEG", help="Between radials: 0.1 to 5.  [default: 1]")
]
Auxiliary = Annotated[
    str | None,
    typer.Option("--auxiliary", metavar="DB,...", help="Auxiliary mode 1 contours, or none.  [default: -5,-10,-20]"),
]
Avoidance = Annotated[
    str | None,
    typer.Option("--avoidance", metavar="DEG,...", help="Auxiliary mode 2 contours, or none.  [default: 2,3,4,5]"),
]
BoundaryPath = Annotated[
    Path | None, typer.Option("--boundaries", metavar="FILE", help="Your own boundaries, in any format of GDAL.")
]
SymbolField = Annotated[
    str, typer.Option("--symbol-field", metavar="NAME", help="The field of --boundaries that holds the ITU symbol.")
]
ZonePath = Annotated[Path | None, typer.Option("--zones", metavar="FILE", help="Your own radio-climatic zones.")]
ZoneField = Annotated[
    str, typer.Option("--zone-field", metavar="NAME", help="The field of --zones that holds A1, A2, B or C.")
]


def _numbers(flag: str, text: str | None, default: tuple[float, ...]) -> tuple[float, ...]:
    if text is None:
        return default
    try:
        return tuple(parse_number(part) for part in text.split(",") if part.strip().lower() not in ("", "none"))
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def options_from(azimuth_step: float | None, auxiliary: str | None, avoidance: str | None) -> "Options":
    from geocoord.study._options import Options, make_options

    return make_options(
        Options.azimuth_step_deg if azimuth_step is None else azimuth_step,
        _numbers("--auxiliary", auxiliary, Options.auxiliary_db),
        _numbers("--avoidance", avoidance, Options.avoidance_deg),
    )


def with_layers(
    station: "Station", boundaries: Path | None, symbol_field: str, zones: Path | None, zone_field: str
) -> "Station":
    """The station with the layers of the command line in place of its own."""
    changes = {}
    if boundaries:
        changes["boundaries"] = {"file": str(boundaries.absolute()), "symbol_field": symbol_field}
    if zones:
        changes["zones"] = {"file": str(zones.absolute()), "zone_field": zone_field}
    return station.replace(**changes) if changes else station
