"""The space services and uses by which the tables select their rows."""

SERVICES = (
    "fixed-satellite",
    "mobile-satellite",
    "broadcasting-satellite",
    "meteorological-satellite",
    "Earth exploration-satellite",
    "radionavigation-satellite",
    "radiodetermination-satellite",
    "aeronautical mobile-satellite (R)",
    "space operation",
    "space research",
)

CLASSES_OF_STATION = {
    "TC": "fixed-satellite",
    "TW": "Earth exploration-satellite",
    "TM": "meteorological-satellite",
    "TH": "space research",
    **dict.fromkeys(("TT", "TD", "TR", "TK"), "space operation"),
    **dict.fromkeys(("UA", "TU", "TG", "TJ"), "mobile-satellite"),
    **dict.fromkeys(("TF", "TL"), "radiodetermination-satellite"),
    "TN": "radionavigation-satellite",
    **dict.fromkeys(("UB", "UV"), "broadcasting-satellite"),
}
AIRBORNE_CLASS = "TJ"

RULED_OUT_BY_USE = {
    "manned": {"unmanned"},
    "unmanned": {"manned"},
    "deep space": {"near-Earth"},
    "near-Earth": {"deep space"},
    "feeder link": set(),
    "other": {"manned", "deep space", "feeder link"},
}
"""For each use that a link may state, the uses whose rows it rules out."""
