"""Four sharing Recommendations of the ITU-R, each as a function that is named after its command.

Each has a private folder with its method, its reader and its files.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geocoord.sharing.bo1697._limit import bss_limit
    from geocoord.sharing.f1249._check import drs
    from geocoord.sharing.m1142._study import pfd
    from geocoord.sharing.sa1027._question import protect

__all__ = ["bss_limit", "drs", "pfd", "protect"]

_HOMES = {"bss_limit": "bo1697._limit", "drs": "f1249._check", "pfd": "m1142._study", "protect": "sa1027._question"}


def __getattr__(name: str) -> object:
    # A name loads its own Recommendation, and no other's libraries.
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
