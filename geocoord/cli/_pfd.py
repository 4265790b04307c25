"""`geocoord pfd`: whom a geostationary mobile-satellite downlink must coordinate with, by Rec. ITU-R M.1142-2."""

from pathlib import Path
from typing import Annotated, Any

import typer

from geocoord._phrases import counted
from geocoord.cli._console import say, say_json, say_list, say_table
from geocoord.cli._saving import folder_for, save, stamped, tell_saved


def command(
    source: Annotated[Path, typer.Argument(metavar="DOWNLINK.toml", help="The satellite, its band and its beams.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder to write. [default: DOWNLINK-pfd]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result as one line of JSON. Without -o, write no files.")
    ] = False,
    step_deg: Annotated[float, typer.Option(metavar="DEG", help="The raster's cells, from 0.05 to 1.")] = 0.1,
) -> None:
    """Where a mobile-satellite downlink needs coordination (M.1142).

    Holds its power flux-density against the threshold for the fixed service, over all the Earth in sight.
    """
    from geocoord.readers._downlink_file import read_downlink
    from geocoord.sharing._pfd import pfd_study

    data, notes = read_downlink(source)
    study = pfd_study(data, step_deg, source.parent, str(source))
    result = stamped(study.to_dict() | {"assumptions": [*notes, *study.assumptions]})
    saved = None
    if folder := folder_for(source, output, as_json, "pfd"):
        from geocoord.writers._pfd_files import geotiff, pfd_map, table_and_area

        areas, raster = (study.area(), study.area(analogue_telephony=True)), study.raster()
        files = {
            **table_and_area(result, areas),
            "margin.tif": geotiff(raster.bands, raster.west_deg, raster.north_deg, raster.step_deg),
            "map.html": pfd_map(result, _conclusion(result), areas, study.area_in_sight(), study.boundaries),
        }
        own = study.downlink.boundaries
        names = [own.file if own else None, *(beam.contours_file for beam in study.downlink.beams)]
        saved = save(folder, result, files, source, *(source.parent / name for name in names if name))
    if as_json:
        say_json(result)
    else:
        _conclude(result)
    tell_saved(saved)


def _conclusion(result: dict[str, Any]) -> str:
    listed = result["administrations"]
    in_part = " Part of the band was not examined." * bool(result["warnings"])
    if not listed:
        return f"{result['name']}: the threshold is reached on no administration's land.{in_part}"
    telephony = sum(one["analogue_telephony"] for one in listed)
    how_many = "all" if telephony == len(listed) else telephony or "none"
    return (
        f"{result['name']}: coordinate with {counted(len(listed), 'administration')}; "
        f"with {how_many} of them for analogue telephony too.{in_part}"
    )


def _conclude(result: dict[str, Any]) -> None:
    say(_conclusion(result))
    if listed := result["administrations"]:
        say()
        header = ("Symbol", "Administration", "Excess, 1 MHz", "4 kHz", "Telephony", "Arrival", "Worst place")
        say_table(header, map(_row, listed))
    near = [
        f"{one['symbol']} ({one['territory']}): {one['excess_db']:+.2f} dB"
        + (f", {-one['arrival_deg']:.2f}° beyond the limb, where refraction may reach" * (one["arrival_deg"] < 0))
        for one in result["near_misses"]
    ]
    say_list("Near misses", near)
    disputed = [
        f"{one['name']}: {one['excess_db']:+.2f} dB; {', '.join(one['parties']) or 'no administration'}"
        for one in result["disputed_areas"]
    ]
    say_list("Land that is disputed or has no administration", disputed)
    say_list("Warnings", result["warnings"])
    say(f"\nApplied: Rec. {result['recommendation']}, {', '.join(result['clauses'])}.")
    say_list("Assumptions", result["assumptions"])


def _row(one: dict[str, Any]) -> tuple[str, ...]:
    from geocoord._phrases import position_text

    return (
        one["symbol"],
        one["name"] + " (as a party to a dispute)" * one["only_as_party"],
        f"{one['excess_db']:+6.2f} dB",
        f"{one['excess_4khz_db']:+6.2f} dB",
        "yes" if one["analogue_telephony"] else "no",
        f"{one['arrival_deg']:4.1f}°",
        f"{position_text(round(one['latitude_deg'], 2), round(one['longitude_deg'], 2))}, {one['territory']}",
    )
