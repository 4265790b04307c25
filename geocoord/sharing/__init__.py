"""Four sharing Recommendations of the ITU-R: M.1142-2, BO.1697, F.1249-5 and SA.1027-5."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from geocoord.sharing._bo1697 import bss_limit
    from geocoord.sharing._f1249 import check_links
    from geocoord.sharing._f1249_losses import daily_diffraction_loss_db, knife_edge_loss_db, relay_budget
    from geocoord.sharing._fixed_link import FixedLink
    from geocoord.sharing._m1142 import pfd_threshold_dbw_m2
    from geocoord.sharing._pfd import pfd_study
    from geocoord.sharing._sa1027 import Criterion, apportion, protection_criteria
    from geocoord.sharing._sa1027_assess import assess_levels, assess_series
    from geocoord.sharing._sa1027_contours import protection_contours

__all__ = [
    "Criterion",
    "FixedLink",
    "apportion",
    "assess_levels",
    "assess_series",
    "bss_limit",
    "check_links",
    "daily_diffraction_loss_db",
    "knife_edge_loss_db",
    "pfd_study",
    "pfd_threshold_dbw_m2",
    "protection_contours",
    "protection_criteria",
    "relay_budget",
]

_HOMES = {
    "_bo1697": ("bss_limit",),
    "_f1249": ("check_links",),
    "_f1249_losses": ("daily_diffraction_loss_db", "knife_edge_loss_db", "relay_budget"),
    "_fixed_link": ("FixedLink",),
    "_m1142": ("pfd_threshold_dbw_m2",),
    "_pfd": ("pfd_study",),
    "_sa1027": ("Criterion", "apportion", "protection_criteria"),
    "_sa1027_assess": ("assess_levels", "assess_series"),
    "_sa1027_contours": ("protection_contours",),
}


def __getattr__(name: str) -> Any:
    """A name loads its own Recommendation, and no other's libraries."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
