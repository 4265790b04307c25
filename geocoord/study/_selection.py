"""The diagrams that a station needs, each with its figures, and whatever cannot be computed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from geocoord._errors import InputError
from geocoord.appendix7._great_circle import p_range_percent
from geocoord.appendix7._services import UNKNOWN_SERVICE
from geocoord.appendix7._tables import Band, Row, overlap, table, uncovered
from geocoord.appendix7._transhorizon import Alternative, alternative
from geocoord.station._link import Link, OtherEarthStation, OtherStation
from geocoord.station._station import Station, is_airborne, origin_of
from geocoord.study._case import Case, Gap
from geocoord.study._column_figures import NOISE_KEY, Agreed, Lacking, applies, blank_row, figures_text, parameters
from geocoord.study._input_warnings import is_plainly_swapped, swapped_direction
from geocoord.study._result import Against, Parameters
from geocoord.study._table_rows import Match, matches, table10_matches
from geocoord.study.regulations._allocations import free_parts
from geocoord.study.regulations._provision import NO_9_17A, parts_by_provision
from geocoord.study.regulations._tables import ALL_REGIONS


@dataclass(frozen=True)
class Selection:
    cases: tuple[Case, ...]
    gaps: tuple[Gap, ...]
    notes: tuple[str, ...]


Finding = Case | Gap | str


def select(station: Station, band_rule: str = "worst", regions: frozenset[str] = ALL_REGIONS) -> Selection:
    """Raises InputError where the station has no contour because its links are plainly the wrong way round."""
    found = [finding for link in station.links for finding in _for_link(station, link)]
    whole = [case for case in found if isinstance(case, Case)]
    if not whole and (swapped := [link for link in station.links if is_plainly_swapped(link)]):
        slips = " ".join(filter(None, map(swapped_direction, swapped)))
        raise InputError(f"{origin_of(station)}, band_mhz: no contour can be drawn. {slips}")
    cases = [_with_frequencies(part, band_rule) for case in whole for part in _by_provision(case, regions)]
    # The classic diagrams of all links come first.
    cases.sort(key=lambda case: (case.table == "10", case.against == "earth stations"))
    return Selection(
        tuple(cases),
        tuple(gap for gap in found if isinstance(gap, Gap)),
        tuple(dict.fromkeys(note for note in found if isinstance(note, str))),
    )


def _by_provision(case: Case, regions: frozenset[str]) -> list[Case]:
    """A band that lies partly under No. 9.15 gets a diagram for each part."""
    if case.against == "earth stations":
        return [replace(case, provision=NO_9_17A)]
    return [
        replace(case, band_mhz=part.band_mhz, provision=part.provision, notes=(*case.notes, *part.notes))
        for part in parts_by_provision(case.link, case.band_mhz, regions)
    ]


def _for_link(station: Station, link: Link) -> Iterator[Finding]:
    if link.service is None:
        yield f'Link "{link.name}" names no service: fixed-satellite is taken.'
    if is_airborne(station, link):
        yield from _airborne(link)
    else:
        yield from _from_table(station, link, 7 if link.transmits else 8, link.other_station)
        if link.transmits:
            yield from _from_table(station, link, 9, link.other_earth_station)
    if not link.transmits and any(_receives_in(row, link) for row in table(9)):
        yield (
            f'Link "{link.name}" receives in a band that earth stations may also transmit in. Appendix 7 has no '
            "contour for that: check the site against their Table 9 areas, with `geocoord screen`."
        )
    yield from _from_table10(station, link)


def _receives_in(row: Row, link: Link) -> bool:
    return bool(overlap(row.band_mhz, link.band_mhz)) and link.space_service.casefold() in row.other_service.casefold()


def _airborne(link: Link) -> Iterator[Finding]:
    yield f'Link "{link.name}" is on an aircraft, so Table 10\'s distances take the place of Tables 7 and 8.'
    if link.other_station or link.other_earth_station:
        yield f'Link "{link.name}": its figures for the other station are not used on an aircraft.'
    for match in matches(9, link.space_service, link.band_mhz, link.orbit, link.uses) if link.transmits else ():
        columns = tuple(row.column for row in match.rows)
        reason = f"Table 9 ({', '.join(columns)}) is for stations on the ground; agree a distance from the aircraft."
        yield Gap(link, match.band_mhz, "earth stations", columns, reason)


def _from_table(station: Station, link: Link, number: int, agreed: Agreed | None) -> Iterator[Finding]:
    key, nothing = ("other_earth_station", OtherEarthStation) if number == 9 else ("other_station", OtherStation)
    against: Against = "earth stations" if number == 9 else "terrestrial stations"
    as_printed, blank = nothing.model_construct(), blank_row(link)
    alone = parameters(link, blank, agreed or as_printed)
    found = matches(number, link.space_service, link.band_mhz, link.orbit, link.uses)

    def custom(figures: Parameters, band_mhz: Band) -> Case:
        given = figures_text(agreed or as_printed, [figures])
        notes = [f"The figures of {key} stand in place of Table {number}'s: {given}"]
        if isinstance(agreed, OtherStation) and agreed.fixed_service is None:
            notes.append("fixed_service is not given, so no correction is applied: that gives the larger contour.")
        return Case(link, "custom", (), against, blank.other_service, band_mhz, (figures,), notes=tuple(notes))

    if agreed and isinstance(alone, Parameters) and not agreed.supplementary:
        yield custom(alone, link.band_mhz)
        return
    for match in found:
        yield from _from_match(
            station,
            link,
            match,
            against,
            key,
            agreed if agreed and applies(agreed, match.rows[0]) else None,
            as_printed,
        )
    if number == 9 and (found or not agreed):
        return
    for rest in uncovered(link.band_mhz, [match.band_mhz for match in found]):
        if isinstance(alone, Parameters):
            yield custom(alone, rest)
        else:
            yield from _without_row(link, number, rest, against, _supply(key, alone))


def _without_row(link: Link, number: int, band_mhz: Band, against: Against, mend: str) -> Iterator[Gap]:
    but = " that `use` leaves" if matches(number, link.space_service, band_mhz, link.orbit) else ""
    service = "any service" if link.space_service == UNKNOWN_SERVICE else f"the {link.space_service} service"
    cause = f"no row of Table {number}{but} covers it for {service}."
    free = free_parts(link, band_mhz) if against == "terrestrial stations" else {}
    for part in sorted([*free, *uncovered(band_mhz, list(free))]):
        yield Gap(link, part, against, (), cause, mend, free.get(part, ""))


def _supply(key: str, lacking: Lacking) -> str:
    return f"For a contour, give {', '.join(lacking.keys)} under [links.{key}]."


def _from_match(
    station: Station, link: Link, match: Match, against: Against, key: str, agreed: Agreed | None, as_printed: Agreed
) -> Iterator[Finding]:
    rows = list({row.column: row for row in match.rows}.values())
    alternatives = list(filter(None, map(alternative, rows)))
    chosen = [one for one in alternatives if one.transhorizon == link.transhorizon]
    others = [row for one in chosen for row in one.rows]
    notes = [_transhorizon_note(one, taken=bool(chosen)) for one in alternatives if chosen or link.transhorizon is None]
    if chosen and not chosen[0].supplementary:
        rows, others = others, []
    printed, changed = ([parameters(link, row, one) for row in rows] for one in (as_printed, agreed or as_printed))
    # Where the table has no contour to keep, the user's figures make the main one.
    keeps_table = bool(agreed and agreed.supplementary and _whole(printed))
    main, beside = (_whole(printed), _whole(changed)) if keeps_table else (_whole(changed), ())
    for row, lacking in zip(rows, printed if keeps_table else changed, strict=True):
        if isinstance(lacking, Lacking) and lacking.keys == (NOISE_KEY,):
            where = origin_of(station, link)
            raise InputError(f"{where}: column {row.column} needs the receiver's noise; add {NOISE_KEY}")
        if isinstance(lacking, Lacking):
            cause = f"column {row.column} (against: {row.other_service}) lacks numbers."
            yield Gap(link, match.band_mhz, against, (row.column,), cause, _supply(key, lacking))
    if not main:
        return
    if agreed:
        role = "make a supplementary contour" if beside else "replace the table's"
        flat = " The table's levels are scaled to that bandwidth as flat spectra." if agreed.bandwidth_hz else ""
        notes.append(f"These figures of {key} {role}: {figures_text(agreed, beside or main)}{flat}")
    columns = tuple(figures.column for figures in main)
    notes += _flags(link, match, [row for row in rows if row.column in columns])
    first = rows[0]
    other_service = f"{first.other_service} ({first.orbit})" if against == "earth stations" and first.orbit else None
    yield Case(
        link=link,
        table=first.table,
        columns=columns,
        against=against,
        other_service=other_service or first.other_service,
        band_mhz=match.band_mhz,
        parameters=main,
        supplementary=beside or _whole([parameters(link, row, as_printed) for row in others]),
        has_alternative=bool(alternatives),
        notes=tuple(dict.fromkeys(notes)),
    )


def _transhorizon_note(other: Alternative, *, taken: bool) -> str:
    contour = "a supplementary contour" if other.supplementary else "the coordination area itself"
    if taken:
        there = "are allowed for" if other.transhorizon else "are ruled out"
        return f"Transhorizon systems {there}, so {contour} takes {other.figures}. {other.doubt}".strip()
    there = "To allow for transhorizon systems" if other.transhorizon else "Where there are no transhorizon systems"
    return f"{there}, {contour} may take {other.figures}: set transhorizon = {str(other.transhorizon).lower()}."


def _whole(columns: list[Parameters | Lacking]) -> tuple[Parameters, ...]:
    return tuple(one for one in columns if isinstance(one, Parameters))


def _flags(link: Link, match: Match, rows: list[Row]) -> Iterator[str]:
    for row in rows:
        if match.unnamed:
            yield (
                f"No row names the {link.space_service} service here, so the band's row is taken. The Rule of "
                "Procedure allows that where the service has equal rights."
            )
        if match.other_orbit:
            yield f"No row for {link.orbit} satellites fits the link here, so the {row.orbit} row is taken."
        if limits := [use for use in row.use if use not in link.uses]:
            yield f"The row is limited to one use ({', '.join(limits)}). It is taken, since `use` does not rule it out."
        if row.doubt:
            yield f"Column {row.column} is doubtful: {row.doubt}"
        if row.note:
            yield row.note


def _with_frequencies(case: Case, band_rule: str) -> Case:
    (low, high), pinned_mhz, notes = case.band_mhz, case.link.frequency_mhz, list(case.notes)
    if pinned_mhz or band_rule == "centre" or case.predetermined:
        case = case.at(min(max(pinned_mhz or (low + high) / 2, low), high))
    else:
        case = case.over_band()
    if pinned_mhz not in (None, case.frequency_mhz) and case.parameters:
        notes.append(f"frequency_mhz lies outside this band, so its nearest end, {case.frequency_mhz:g} MHz, is used.")
    for least, most in dict.fromkeys(p_range_percent(mhz / 1000) for mhz in case.frequencies_mhz):
        for p in dict.fromkeys(figures.p_percent for figures in (*case.parameters, *case.supplementary)):
            if (used := min(max(p, least), most)) != p:
                notes.append(f"p = {p:g} % lies outside the mode 1 model's range, so {used:g} % is used.")
    return replace(case, notes=tuple(notes))


def _from_table10(station: Station, link: Link) -> Iterator[Finding]:
    left_km = set()
    for row, band_mhz in table10_matches(link, is_airborne(station, link)):
        if row.against_aircraft and not station.against_aircraft:
            left_km.add(f"{row.figure_km:g} km")
        else:
            notes = [row.note, "Footnotes of Article 5 may change which predetermined distance applies."]
            if row.feeder_link and "feeder link" not in link.uses:
                notes.append("The row is for feeder links of non-GSO mobile-satellite systems; `use` can rule it out.")
            yield Case(
                link,
                "10",
                (row.column,),
                "terrestrial stations",
                row.other_service,
                band_mhz,
                predetermined=row,
                notes=tuple(filter(None, notes)),
            )
    if left_km:
        yield (
            f"Table 10's distance against stations on aircraft ({', '.join(sorted(left_km))}) is not applied. "
            "Where they share the band, set against_aircraft = true."
        )
