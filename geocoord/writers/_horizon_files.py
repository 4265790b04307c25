"""A terrain horizon as a table that a station file accepts, and as a plot."""

import textwrap

import numpy as np

from geocoord._arrays import Floats
from geocoord.formats._palette import GROUND, SKYLINE
from geocoord.formats.paper._figure import figure_png
from geocoord.formats.tables._write_csv import csv_bytes
from geocoord.geography.terrain._horizon import TerrainHorizon

_GAP = "#c0392b"
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW", "N")


def horizon_files(title: str, azimuth_deg: Floats, horizon: TerrainHorizon) -> dict[str, bytes]:
    """The notes get a file of their own, since the table alone would hide the gaps behind it."""
    table = np.column_stack([azimuth_deg.round(6), horizon.elevation_deg.round(3), horizon.distance_km.round(4)]) + 0.0
    return {
        "horizon.csv": csv_bytes(("azimuth_deg", "elevation_deg", "distance_km"), table.tolist()),
        "horizon.png": _plot(title, azimuth_deg, horizon),
        "horizon.txt": "".join(f"{line}\n" for line in (title, *horizon.notes)).encode(errors="replace"),
    }


def _plot(title: str, azimuth_deg: Floats, horizon: TerrainHorizon) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    around_deg = np.append(azimuth_deg, azimuth_deg[0] + 360)
    elevation_deg = np.append(horizon.elevation_deg, horizon.elevation_deg[0])
    figure = Figure(figsize=(10, 6), layout="constrained")
    figure.suptitle(textwrap.shorten(title, 110, placeholder=" ..."), parse_math=False)
    skyline, reach = figure.subplots(2, sharex=True, height_ratios=(3, 2))

    bottom_deg, top_deg = min(elevation_deg.min(), 0) - 0.3, max(elevation_deg.max() * 1.1, 1)
    skyline.fill_between(around_deg, bottom_deg, elevation_deg, color=GROUND, linewidth=0)
    skyline.plot(around_deg, elevation_deg, color=SKYLINE, linewidth=1.2)
    skyline.axhline(0, color="0.4", linewidth=0.7)
    skyline.set(ylim=(bottom_deg, top_deg), ylabel="Elevation (°)")

    reach.axhspan(0.5, 5, color="0.92", label="0.5 to 5 km: the distances that Appendix 7 tells apart")
    reach.plot(azimuth_deg, horizon.distance_km, ".", color=SKYLINE, markersize=3, label="horizon")
    gap = np.isfinite(horizon.gap_km)
    if gap.any():
        label = "first void or edge of the data: the true horizon may be higher"
        reach.plot(azimuth_deg[gap], horizon.gap_km[gap], "x", color=_GAP, markersize=3, mew=0.7, label=label)
    reach.set(yscale="log", ylabel="Distance (km)", xlim=(0, 360), xlabel="Azimuth from true north")
    reach.yaxis.set_major_formatter("{x:g}")
    reach.yaxis.set_minor_formatter(NullFormatter())
    reach.set_xticks(range(0, 361, 45), [f"{45 * index}°\n{point}" for index, point in enumerate(_COMPASS)])
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small", markerscale=2)
    for axes in (skyline, reach):
        axes.grid(color="0.5", alpha=0.25)

    return figure_png(figure)
