"""Four sharing Recommendations of the ITU-R, each as a function that is named after its command."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geocoord.sharing._bo1697 import bss_limit
    from geocoord.sharing._f1249 import drs
    from geocoord.sharing._pfd import pfd
    from geocoord.sharing._sa1027_report import protect

__all__ = ["bss_limit", "drs", "pfd", "protect"]

_HOMES = {"bss_limit": "_bo1697", "drs": "_f1249", "pfd": "_pfd", "protect": "_sa1027_report"}


def __getattr__(name: str) -> object:
    # A name loads its own Recommendation, and no other's libraries.
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
