"""Whether a column that is not read may change a position, a band or a level."""

import re
from collections.abc import Collection, Iterable

from geocoord._notation import hemisphere_of
from geocoord.formats.tables._headings import heading_words, is_number, stated_unit
from geocoord.formats.tables._units import parse_unit, sides_of, unit_of

_WORDS = {
    "a position": r"lat|latitude|lon|long|longitude|lng",
    "a band": r"freq|frequency|frequencies",
    "a level": r"power|pwr|eirp|erp|e i r p|e r p|psd",
    "a gain": r"gain",
}
_KINDS = {"frequency": "a band", "power": "a level", "gain": "a gain"}
# Missing widths and receivers' figures clear nothing, and a loss only lowers a level.
_HARMLESS = r"bandwidth|width|bw|spacing|step|raster|tolerance|threshold|sensitivity|rsl|noise|loss|supply|lna|lnb"
# Beside a column that was read, these mark a second figure and not the same one again.
_ANOTHER = (
    r"tx|rx|transmit|receive|uplink|downlink|up|down|a|b|\d|far|remote|other|second|return|end|to|from|"
    r"max|maximum|peak|min|minimum|sec|upper|lower|high|low|offset|correction|shift|duplex"
)
_RISES = r"atpc|upc|aupc|power control|boost"
_DATUMS = r"datum|crs|epsg|srid|coordinate system"
_AS_WGS84 = re.compile(r"wgs\W?(19)?84|4326|etrs|4258|nad\W?83|4269|gda|itrf|sirgas|nzgd2000", re.IGNORECASE)


def _subject(column: str) -> str | None:
    if column in ("latitude", "longitude"):
        return "a position"
    unit = unit_of(column)
    return None if not unit or "bandwidth" in column else _KINDS.get(unit.kind)


def may_change(
    title: str, texts: Collection[str], beside: Iterable[str], read: Collection[str], wanted: Iterable[str]
) -> str | None:
    """What it may change. `texts` are its cells, and `beside` the columns that were read next to it."""
    unit, subjects = stated_unit(title), set(map(_subject, wanted))
    words = " ".join(heading_words(re.sub(r"[(\[].*[)\]]", "", title) if unit else title))

    def says(pattern: str) -> bool:
        return bool(re.search(rf"\b(?:{pattern})\b", words))

    sides = {hemisphere_of(text) or text.upper() for text in texts}
    is_beside = any(map(sides_of, beside))
    if (
        sides <= {*"NSEWO"}
        and sides & {*"SWO"}
        and (is_beside or says(_WORDS["a position"] + "|hemisphere|[ne] ?[sw]"))
    ):
        return "a position"
    if ("W" in sides and sides <= {*"EWO"}) or (says("hemisphere|quadrant") and sides & {"SE", "SW", "NW"}):
        return "a position"
    if says(_DATUMS) and not says("vertical|height") and "a position" in subjects:
        return None if all(map(_AS_WGS84.search, texts)) else "a position"
    units = [parse_unit(text) for text in texts if len(text) > 1 or says("units?")]
    if units and all(units):
        own = {unit_of(name) for name in read}
        return next((_KINDS[one.kind] for one in units if one and one.kind in _KINDS and one not in own), None)
    if says(_HARMLESS) or not any(is_number(text) or re.match(r"[NSEW+-]? ?\d", text) for text in texts):
        return None
    if says(_RISES) and "a level" in subjects:
        return "a level"
    if is_beside and re.fullmatch(r"|(min|se[ckg]|мин|сек)(ut|ond|und|ут|унд|$)\w*", words):
        return "a position"
    subject = next((subject for subject, pattern in _WORDS.items() if says(pattern)), unit and _KINDS.get(unit.kind))
    if not subject or subject not in subjects or (subject == "a position" and says("sat|satellite")):
        return None
    return subject if says(_ANOTHER) or subject not in map(_subject, read) else None
