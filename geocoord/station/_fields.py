"""The kinds of value that a station file holds, each checked at the door with a message that gives the mend."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from geocoord._errors import suggestion
from geocoord._notation import parse_latitude, parse_longitude, parse_number

LOWEST_MHZ, HIGHEST_MHZ = 100, 105_000
WHOLE_ARC_DEG = (-180.0, 180.0)


class Table(BaseModel):
    """A table of the station file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that have a value."""
        return [key for key in keys if getattr(self, key) is not None]


def _within(value: object, low: float, high: float) -> float:
    number = parse_number(value)
    if not low <= number <= high:
        raise ValueError(f"{number:g} is out of range; give a value from {low:g} to {high:g}")
    return number


def between(low: float, high: float) -> BeforeValidator:
    return BeforeValidator(lambda value: _within(value, low, high))


def _folded(text: str) -> str:
    return re.sub(r"[\s_\-−–‑.]+", "", text).casefold()


def chooser(words: Iterable[str], aliases: Mapping[str, str] | None = None) -> Callable[[object], str]:
    """Knows each word whatever its letter case, spaces and hyphens."""
    known = {word: word for word in words}
    spellings = {_folded(typed): word for typed, word in {**known, **(aliases or {})}.items()}

    def choose(value: object) -> str:
        if (word := spellings.get(_folded(str(value)))) is None:
            raise ValueError(f'"{value}" is not known.{suggestion(str(value), known)} Use one of: {", ".join(known)}')
        return word

    return choose


def one_of(words: Iterable[str], aliases: Mapping[str, str] | None = None) -> BeforeValidator:
    return BeforeValidator(chooser(words, aliases))


def plain_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("give a text in quotes")
    # Control characters have no place in a name, and XML cannot hold them.
    if not (text := re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+", " ", str(value)).strip()):
        raise ValueError("is empty; give a text or leave the key out")
    return text


def frequency_mhz(value: object) -> float:
    mhz = parse_number(value)
    if LOWEST_MHZ <= mhz * 1000 <= HIGHEST_MHZ and mhz < LOWEST_MHZ:
        raise ValueError(f"{mhz:g} MHz is below Appendix 7's {LOWEST_MHZ} MHz. If it is in GHz, write {mhz * 1000:g}")
    if not LOWEST_MHZ <= mhz <= HIGHEST_MHZ:
        raise ValueError(f"{mhz:g} is out of range; give MHz, from {LOWEST_MHZ} to {HIGHEST_MHZ}")
    return mhz


def band_mhz(value: object) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give the two edges in MHz, such as [3700, 4200]")
    low, high = map(frequency_mhz, value)
    if low >= high:
        mend = f"write [{high:g}, {low:g}]" if low > high else "the band needs a width"
        raise ValueError(f"the lower edge comes first and lies below the upper; {mend}")
    return low, high


def _orbital_position(value: object) -> float | tuple[float, float]:
    if not isinstance(value, list | tuple):
        return parse_longitude(value)
    if len(value) != 2:
        raise ValueError("give one longitude, or the ends of an arc as [west, east]")
    west, east = map(parse_longitude, value)
    if west == east and all(isinstance(end, int | float) for end in value) and value[0] != value[1]:
        return WHOLE_ARC_DEG
    # As a western end, 180° is the map's left edge.
    west = -180.0 if west == 180 and east != 180 else west
    # An arc may cross 180°, but one that then goes most of the way round is back to front.
    if 0 < west - east < 180:
        raise ValueError(f"the western end comes first; write [{east:g}, {west:g}], or [-180, 180] for the whole arc")
    return west, east


def rows(shape: str, *ranges: tuple[float, float], optional: int = 0) -> BeforeValidator:
    """A list of rows of numbers, of which the last few may be left out."""

    def check(value: object) -> tuple[tuple[float, ...], ...]:
        if not isinstance(value, list | tuple) or not value:
            raise ValueError(f"give a list of rows, each {shape}")
        checked = []
        for number, row in enumerate(value, 1):
            if not isinstance(row, list | tuple) or not len(ranges) - optional <= len(row) <= len(ranges):
                raise ValueError(f"row {number} is not {shape}")
            try:
                checked.append(tuple(_within(cell, *limits) for cell, limits in zip(row, ranges, strict=False)))
            except ValueError as error:
                raise ValueError(f"row {number}, of {shape}: {error}") from None
        return tuple(checked)

    return BeforeValidator(check)


def one_row_each(points: Any, what: str, period: float = float("inf")) -> None:
    """Refuse two different rows for one angle."""
    ordered = sorted((row[0] % period, *row[1:]) for row in points or ())
    for first, second in pairwise(ordered):
        if first[0] == second[0] and first != second:
            raise ValueError(f"{what} {first[0]:g}° has two different rows; keep one")


Text = Annotated[str, BeforeValidator(plain_text)]
Symbol = Annotated[str, BeforeValidator(lambda value: plain_text(value).upper())]
Latitude = Annotated[float, BeforeValidator(parse_latitude)]
Longitude = Annotated[float, BeforeValidator(parse_longitude)]
FrequencyMhz = Annotated[float, BeforeValidator(frequency_mhz)]
BandMhz = Annotated[tuple[float, float], BeforeValidator(band_mhz)]
OrbitalPosition = Annotated[float | tuple[float, float], BeforeValidator(_orbital_position)]
Gain = Annotated[float, between(-30, 90)]
Percent = Annotated[float, between(1e-6, 100)]
Level = Annotated[float, between(-300, 100)]
Bandwidth = Annotated[float, between(1e-3, 1e11)]
Kelvin = Annotated[float, between(1, 1e6)]
Rows = tuple[tuple[float, ...], ...]
