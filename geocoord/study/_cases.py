"""The diagrams that a station needs, each with its figures, and whatever cannot be computed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from geocoord._errors import InputError
from geocoord.appendix7._great_circle import p_range_percent
from geocoord.appendix7._tables import Band, Predetermined, Row, band_text, overlap, table, uncovered
from geocoord.station._link import Link, OtherEarthStation, OtherStation
from geocoord.station._station import Station, is_airborne, origin_of
from geocoord.study._column_figures import NOISE_KEY, Agreed, Lacking, applies, blank_row, figures_text, parameters
from geocoord.study._input_warnings import swapped_direction
from geocoord.study._result import Against, NotComputed, Parameters
from geocoord.study._table_rows import Match, matches, table10_matches

_NOT_A_CLEARANCE = "That does not mean that no coordination is needed."


@dataclass(frozen=True)
class Case:
    """One diagram, before any distance is known."""

    link: Link
    table: str
    columns: tuple[str, ...]
    against: Against
    other_service: str
    band_mhz: Band
    parameters: tuple[Parameters, ...] = ()
    supplementary: tuple[Parameters, ...] = ()
    predetermined: Predetermined | None = None
    notes: tuple[str, ...] = ()

    @property
    def frequency_mhz(self) -> float:
        low, high = self.band_mhz
        return min(max(self.link.frequency_mhz or (low + high) / 2, low), high)

    def louder(self, more_db: float) -> "Case":
        """With that much more loss required in both modes."""
        return replace(
            self, parameters=tuple(replace(one, power_dbw=one.power_dbw + more_db) for one in self.parameters)
        )

    @property
    def provision(self) -> str:
        if self.against == "earth stations":
            return "No. 9.17A"
        return "No. 9.17" if self.link.orbit == "GSO" else "No. 9.15 or No. 9.17"

    @property
    def title(self) -> str:
        source = "own figures" if self.table == "custom" else f"Table {self.table} ({', '.join(self.columns)})"
        return f"{self.link.name}, {band_text(self.band_mhz)}, {source}"


@dataclass(frozen=True)
class Selection:
    cases: tuple[Case, ...]
    not_computed: tuple[NotComputed, ...]
    notes: tuple[str, ...]


Finding = Case | NotComputed | str


def select(station: Station) -> Selection:
    """Raises InputError where the station has no contour at all."""
    found = [finding for link in station.links for finding in _for_link(station, link)]
    cases = [_with_range_notes(case) for case in found if isinstance(case, Case)]
    gaps = [gap for gap in found if isinstance(gap, NotComputed)]
    if not cases:
        slips = filter(None, map(swapped_direction, station.links))
        reasons = " ".join(dict.fromkeys([*slips, *(gap.reason for gap in gaps)]))
        raise InputError(f"{origin_of(station)}, band_mhz: no contour can be drawn. {reasons}")
    # The classic diagrams of all links come first.
    cases.sort(key=lambda case: (case.table == "10", case.against == "earth stations"))
    return Selection(tuple(cases), tuple(gaps), tuple(dict.fromkeys(note for note in found if isinstance(note, str))))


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


def _gap(link: Link, band_mhz: Band, columns: tuple[str, ...], reason: str) -> NotComputed:
    text = f'Link "{link.name}", {band_text(band_mhz)}: {reason} {_NOT_A_CLEARANCE}'
    return NotComputed(link.name, band_mhz, columns, text)


def _airborne(link: Link) -> Iterator[Finding]:
    yield f'Link "{link.name}" is on an aircraft, so Table 10\'s distances take the place of Tables 7 and 8.'
    if link.other_station or link.other_earth_station:
        yield f'Link "{link.name}": its figures for the other station are not used on an aircraft.'
    for match in matches(9, link.space_service, link.band_mhz, link.orbit, link.use) if link.transmits else ():
        columns = tuple(row.column for row in match.rows)
        reason = f"Table 9 ({', '.join(columns)}) is for stations on the ground; agree a distance from the aircraft."
        yield _gap(link, match.band_mhz, columns, reason)


def _from_table(station: Station, link: Link, number: int, agreed: Agreed | None) -> Iterator[Finding]:
    key, nothing = ("other_earth_station", OtherEarthStation) if number == 9 else ("other_station", OtherStation)
    against: Against = "earth stations" if number == 9 else "terrestrial stations"
    as_printed, blank = nothing.model_construct(), blank_row(link)
    alone = parameters(link, blank, agreed or as_printed)
    found = matches(number, link.space_service, link.band_mhz, link.orbit, link.use)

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
            but = " that `use` leaves" if matches(number, link.space_service, rest, link.orbit) else ""
            reason = (
                f"no row of Table {number}{but} covers it for the {link.space_service} service. {_supply(key, alone)}"
            )
            yield _gap(link, rest, (), reason)


def _supply(key: str, lacking: Lacking) -> str:
    return f"For a contour, give {', '.join(lacking.keys)} under [links.{key}]."


def _from_match(
    station: Station, link: Link, match: Match, against: Against, key: str, agreed: Agreed | None, as_printed: Agreed
) -> Iterator[Finding]:
    rows, notes = list({row.column: row for row in match.rows}.values()), []
    if not link.transmits and len(rows) > 1:
        if link.modulation:
            rows = [row for row in rows if row.modulation == ("A" if link.modulation == "analogue" else "N")]
        else:
            notes.append("No modulation is given, so each azimuth takes the worse of analogue and digital.")
    printed, changed = ([parameters(link, row, one) for row in rows] for one in (as_printed, agreed or as_printed))
    # Where the table has no contour to keep, the user's figures make the main one.
    keeps_table = bool(agreed and agreed.supplementary and _whole(printed))
    main, beside = (_whole(printed), _whole(changed)) if keeps_table else (_whole(changed), ())
    for row, lacking in zip(rows, printed if keeps_table else changed, strict=True):
        if isinstance(lacking, Lacking) and lacking.keys == (NOISE_KEY,):
            where = origin_of(station, link)
            raise InputError(f"{where}: column {row.column} needs the receiver's noise; add {NOISE_KEY}")
        if isinstance(lacking, Lacking):
            reason = f"column {row.column} (against: {row.other_service}) lacks numbers. {_supply(key, lacking)}"
            yield _gap(link, match.band_mhz, (row.column,), reason)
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
        supplementary=beside,
        notes=tuple(dict.fromkeys(notes)),
    )


def _whole(columns: list[Parameters | Lacking]) -> tuple[Parameters, ...]:
    return tuple(one for one in columns if isinstance(one, Parameters))


def _flags(link: Link, match: Match, rows: list[Row]) -> Iterator[str]:
    for row in rows:
        if match.other_orbit:
            yield f"No row for {link.orbit} satellites fits the link here, so the {row.orbit} row is taken."
        if limits := [use for use in row.use if use not in link.use]:
            yield f"The row is limited to one use ({', '.join(limits)}). It is taken, since `use` does not rule it out."
        if row.doubt:
            yield f"Column {row.column} is doubtful: {row.doubt}"
        if row.note:
            yield row.note


def _with_range_notes(case: Case) -> Case:
    notes = list(case.notes)
    if case.link.frequency_mhz not in (None, case.frequency_mhz) and case.parameters:
        notes.append(f"frequency_mhz lies outside this band, so its nearest end, {case.frequency_mhz:g} MHz, is used.")
    low, high = p_range_percent(case.frequency_mhz / 1000)
    for p in dict.fromkeys(figures.p_percent for figures in (*case.parameters, *case.supplementary)):
        if not low <= p <= high:
            notes.append(f"p = {p:g} % lies outside the mode 1 model's range, so {min(max(p, low), high):g} % is used.")
    return replace(case, notes=tuple(notes))


def _from_table10(station: Station, link: Link) -> Iterator[Finding]:
    left_km = set()
    for row, band_mhz in table10_matches(link, is_airborne(station, link)):
        if row.against_aircraft and not station.against_aircraft:
            left_km.add(f"{row.figure_km:g} km")
        elif row.figure_km is None and not row.by_horizon:
            yield _gap(link, band_mhz, (row.column,), f"Table 10, against: {row.other_service}. {row.note}")
        else:
            notes = [row.note, "Footnotes of Article 5 may change which predetermined distance applies."]
            if row.feeder_link and "feeder link" not in link.use:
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
