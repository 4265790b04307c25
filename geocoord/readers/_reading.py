"""What reading a file of stations gives."""

from dataclasses import dataclass

from geocoord._errors import refusal
from geocoord.station._station import Station


@dataclass(frozen=True)
class Reading:
    stations: tuple[Station, ...]
    failures: tuple[str, ...] = ()
    """One message for each station that could not be read. It is left out whole: never computed without a link."""
    warnings: tuple[str, ...] = ()
    """About the file, such as a column that was not read. What was assumed of a station is in its own `notes`."""


def whole_enough(reading: Reading) -> Reading:
    """Raises InputError where no station could be read."""
    if not reading.stations:
        raise refusal(reading.failures, "stations", reading.warnings)
    return reading
