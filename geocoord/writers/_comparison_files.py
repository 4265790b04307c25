"""A comparison in words, as data, as a table and as a plot."""

import textwrap
from typing import Any

import numpy as np

from geocoord._phrases import counted
from geocoord.formats._palette import BLUE, INK, VERMILION
from geocoord.formats.paper._figure import figure_png
from geocoord.formats.tables._write_csv import csv_bytes
from geocoord.geography._azimuths import azimuth_ranges, azimuth_runs
from geocoord.study._comparison import Comparison, Difference

_MOST_PLOTTED = 12


def conclusion(found: Comparison) -> str:
    growth_km = max((one.largest_growth_km for one in found.diagrams), default=0)
    shrink_km = max((one.largest_shrink_km for one in found.diagrams), default=0)
    if found.against == "table":
        if not growth_km and not shrink_km:
            return f"{found.station}: the table agrees with the result on all its azimuths."
        return f"{found.station}: the table is up to {growth_km:.1f} km longer, and up to {shrink_km:.1f} km shorter."
    if again := found.ask_again:
        return f"{found.station}: ask {counted(len(again), 'administration')} again: {', '.join(again)}."
    if growth_km or found.new_diagrams:
        return f"{found.station}: the area grows, but toward no other administration's land."
    return f"{found.station}: no distance grows, so nobody need be asked again."


def growth_azimuths(one: Difference) -> str:
    return azimuth_ranges(one.azimuth_deg, one.growth_km > 0) if one.largest_growth_km else ""


def comparison_data(found: Comparison) -> dict[str, Any]:
    diagrams = [
        {
            "id": one.id,
            "title": one.title,
            "largest_growth_km": one.largest_growth_km,
            "largest_shrink_km": one.largest_shrink_km,
            "mean_difference_km": round(float(one.growth_km.mean()), 3) + 0.0,
            "growth_azimuths_deg": list(azimuth_runs(one.azimuth_deg, one.growth_km > 0)),
            "ask_again": one.ask_again,
        }
        for one in found.diagrams
    ]
    lists = {key: getattr(found, key) for key in ("added", "dropped", "ask_again", "new_diagrams", "warnings")}
    return {"conclusion": conclusion(found), "against": found.against, "diagrams": diagrams, **lists}


def comparison_files(found: Comparison) -> dict[str, bytes]:
    rows = (
        [one.id, *figures]
        for one in found.diagrams
        for figures in np.column_stack([one.azimuth_deg, one.distance_km, one.other_km, one.growth_km])
        .round(3)
        .tolist()
    )
    table = csv_bytes(("diagram", "azimuth_deg", "result_km", "other_km", "growth_km"), rows)
    return {"differences.csv": table} | ({"differences.png": _plot(found)} if found.diagrams else {})


def _plot(found: Comparison) -> bytes:
    from matplotlib.figure import Figure

    shown = sorted(found.diagrams, key=lambda one: -np.abs(one.growth_km).max())[:_MOST_PLOTTED]
    shown = [one for one in found.diagrams if any(one is other for other in shown)]
    figure = Figure(figsize=(11, 0.8 + 2.5 * len(shown)), layout="constrained")
    figure.suptitle(textwrap.shorten(conclusion(found), 120, placeholder=" ..."), parse_math=False)
    for one, (both, apart) in zip(shown, figure.subplots(len(shown), 2, squeeze=False), strict=True):
        marker = "." if len(one.azimuth_deg) <= 90 else ""
        both.plot(one.azimuth_deg, one.distance_km, color=BLUE, marker=marker, label="Result")
        both.plot(one.azimuth_deg, one.other_km, "--", color=VERMILION, marker=marker, label=f"Other {found.against}")
        both.set_title(
            textwrap.shorten(one.title, 70, placeholder=" ..."), parse_math=False, fontsize="medium", loc="left"
        )
        both.set(ylabel="Distance (km)")
        both.legend(fontsize="small")
        apart.axhline(0, color="0.4", linewidth=0.7)
        apart.plot(one.azimuth_deg, one.growth_km, color=INK, marker=marker, linewidth=1)
        apart.set(ylabel="Other less result (km)")
        for axes in (both, apart):
            axes.set(xlim=(0, 360), xticks=range(0, 361, 45), xlabel="Azimuth (°)")
            axes.grid(color="0.5", alpha=0.25)
    return figure_png(figure)
