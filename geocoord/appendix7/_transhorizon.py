"""The footnotes of Tables 7 and 8 by which an administration rules transhorizon systems out, or allows for them."""

from dataclasses import dataclass, replace

from geocoord.appendix7._tables import Row, table


@dataclass(frozen=True)
class Alternative:
    """Other figures for the terrestrial station of a row."""

    transhorizon: bool
    """They are for transhorizon systems, and the printed ones are not."""
    rows: tuple[Row, ...]
    supplementary: bool
    """They serve a supplementary contour alone. Otherwise they may draw the coordination area itself."""
    figures: str
    doubt: str = ""


def alternative(row: Row) -> Alternative | None:
    if row.column in ("7a.14", "7a.16"):  # 7a, note 2
        return _line_of_sight(("7a.10", "7a.11"), None, "the line-of-sight figures of 1668.4-1675 MHz")
    if row.column == "7b.1":  # 7b, note 2
        return _line_of_sight(("7b.7", "7b.8"), 37, "the line-of-sight figures of 5725-7075 MHz, with Gx 37 dBi")
    if row.column in ("8b.4", "8b.5"):  # 8b, note 4, for space research
        doubt = "They exceed the printed figures, so the area grows: the footnote is doubtful as transcribed."
        return Alternative(False, _with(row, -17, 37), False, "Pt −17 dBW in 1 Hz and Gx 37 dBi", doubt)
    if row.column in ("8b.2", "8b.3", "8b.8", "8b.11", "8b.12"):  # 8b, note 4
        return Alternative(False, _with(row, 13, 37), False, "the figures of 3.4-4.2 GHz, with E 50 dBW and Gx 37 dBi")
    if row.column in ("8c.1", "8c.2"):  # 8c, note 3
        return Alternative(False, _with(row, 13, 42), False, "the figures of 3.4-4.2 GHz")
    if row.column == "8b.10" or (row.column, row.low_mhz) == ("8a.14", 2160):  # 8a, note 1; 8b, note 6
        # 32 dBW in 1 MHz, as a flat spectrum in these columns' 4 kHz.
        return Alternative(True, _with(row, 8.02, 44), False, "the figures of 2500-2690 MHz, scaled to 4 kHz")
    return None


def _with(row: Row, power_dbw: float, gain_dbi: float) -> tuple[Row, ...]:
    return (replace(row, power_a_dbw=power_dbw, power_n_dbw=None, gain_dbi=gain_dbi),)


def _line_of_sight(columns: tuple[str, ...], gain_dbi: float | None, figures: str) -> Alternative:
    rows = (replace(one, gain_dbi=gain_dbi or one.gain_dbi) for one in table(7) if one.column in columns)
    return Alternative(False, tuple(rows), True, figures)
