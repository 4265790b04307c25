"""The flags of a path study, which `path` and `screen` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geocoord._notation import parse_number

if TYPE_CHECKING:
    from geocoord.screening.paths._settings import PathSettings

Dem = Annotated[
    Path | None, typer.Option("--dem", metavar="TERRAIN", help="SRTM .hgt, a GeoTIFF, or a folder of tiles.")
]
DeltaN = Annotated[
    float | None,
    typer.Option("--delta-n", metavar="N/KM", help="The lapse rate of refractivity.  [default: the least favourable]"),
]
N0 = Annotated[
    float | None,
    typer.Option("--n0", metavar="N", help="The refractivity at sea level.  [default: the least favourable]"),
]
RefractivityMaps = Annotated[
    Path | None,
    typer.Option("--refractivity-maps", metavar="DIR", help="The folder of the ITU's DN50.TXT and N050.TXT."),
]
Clutter = Annotated[
    str | None,
    typer.Option("--clutter", metavar="M|RASTER", help="The height of buildings or trees on land.  [default: none]"),
]


def settings_from(delta_n: float | None, n0: float | None, maps: Path | None, clutter: str | None) -> "PathSettings":
    from geocoord.screening.paths._settings import PathSettings

    try:
        cover: float | Path = parse_number(clutter or 0)
    except ValueError:
        cover = Path(clutter or "")
    return PathSettings(delta_n, n0, maps, cover)
