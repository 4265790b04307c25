"""Figures that are implausible for a link's band, and plausible in another common unit."""

import math
from collections.abc import Iterator

from geocoord.appendix7._services import UNKNOWN_SERVICE
from geocoord.station._link import Link

# These may put kilowatts in a bare carrier, and have cooled receivers and very large dishes.
_SPECIALISED = ("space research", "space operation", "amateur-satellite", UNKNOWN_SERVICE)
_DISHES_FROM_MHZ = 3000
_LARGEST_DISH_M = 110
_PER_HZ_DB = {"dBW in 4 kHz": -36.02, "dBm/Hz": -30.0, "dBW/MHz": -60.0}


def unit_slips(link: Link) -> Iterator[str]:
    yield from _density(link) if link.transmits else _noise(link)
    yield from _gain(link)


def _uses_dishes(link: Link) -> bool:
    return link.band_mhz[0] >= _DISHES_FROM_MHZ and link.space_service not in _SPECIALISED


def _short(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def _density(link: Link) -> Iterator[str]:
    least, most = (-80, -25) if _uses_dishes(link) else (-60, 0 if link.space_service in _SPECIALISED else -10)
    density = link.density_dbw_hz or 0
    if density <= most:
        return
    if link.power_density_dbw_hz is not None:
        key, typed, shifts_db = "power_density_dbw_hz", link.power_density_dbw_hz, dict(_PER_HZ_DB)
        shifts_db["an e.i.r.p. density"] = -link.gain_dbi
    elif link.eirp_density_dbw_hz is not None:
        key, typed, shifts_db = "eirp_density_dbw_hz", link.eirp_density_dbw_hz, _PER_HZ_DB
    else:
        key, typed, shifts_db = "power_dbw", link.power_dbw or 0, {"dBm": -30.0}
        if typed > 0:
            shifts_db["watts"] = 10 * math.log10(typed) - typed
    text = f"{_short(density)} dBW/Hz at the antenna's input is a very high density for this band."
    if link.stated_power_unit:
        yield f"{text} It was converted from {link.stated_power_unit}: check the figure and that unit."
        return
    if meant := [
        f"{_short(typed + db)} if it is {unit}" for unit, db in shifts_db.items() if least <= density + db <= most
    ]:
        text += f" For {key} = {typed:g}, write {', or '.join(meant)}."
    if key == "power_dbw" and (link.bandwidth_hz or 0) < 1e5:
        text += " Is bandwidth_hz in kHz or MHz?"
    yield text + " Is a minus sign lost?" * (key == "power_density_dbw_hz" and typed > 0)


def _gain(link: Link) -> Iterator[str]:
    def dish_dbi(diameter_m: float) -> float:
        return 10 * math.log10(0.65 * (math.pi * diameter_m * sum(link.band_mhz) / 2 / 299.79) ** 2)

    gain = link.gain_dbi
    # An antenna that is described as having no beam, or by its size, shows that a low gain is meant.
    described = link.pattern == "ND-EARTH" or link.pattern_points or link.diameter_m
    if gain > dish_dbi(_LARGEST_DISH_M):
        yield (
            f"{gain:g} dBi needs a dish of over {_LARGEST_DISH_M} m in this band. If gain_dbi is a power ratio, "
            f"write {_short(10 * math.log10(gain))}."
        )
    elif 0.3 <= gain < 20 and _uses_dishes(link) and link.space_service != "mobile-satellite" and not described:
        yield (
            f"{gain:g} dBi is a very low gain for this band. If gain_dbi is the dish's diameter in metres, "
            f"write about {_short(dish_dbi(gain))}."
        )


def _noise(link: Link) -> Iterator[str]:
    kelvin = link.noise_temperature_k
    if kelvin is None or kelvin >= (10 if link.space_service == "space research" else 30):
        return
    if kelvin < 13:
        mend = f"a noise figure in dB, that is {290 * (10 ** (kelvin / 10) - 1):.0f} K before the antenna's own noise"
    else:
        mend = f"in dBK, write {10 ** (kelvin / 10):.0f}"
    yield f"{kelvin:g} K is a very low noise temperature for this band. If noise_temperature_k is {mend}."
