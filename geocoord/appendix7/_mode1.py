"""Mode 1 distances: the first step along each radial with enough loss. Appendix 7, Annex 1."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocoord._arrays import Floats
from geocoord.appendix7 import _climate as climate
from geocoord.appendix7._great_circle import Setting, model, p_range_percent
from geocoord.appendix7._losses import shielding_db
from geocoord.appendix7._paths import Paths

# Radials drop out between blocks, and a block's arrays stay in the processor's cache.
_BLOCK_STEPS = 64
# The stride, and the length of a block.
_ROUGH_KM = (20, 200)


@dataclass(frozen=True)
class Demand:
    """Losses to reach under one time percentage and one correction."""

    p_percent: float | Floats
    """One value, or one for each radial. Outside the model's range it counts as the nearest end."""
    required_db: Floats
    """Lb: a row for each level, a column for each radial."""
    correction_db: float = 0
    """X: 15 or 25 dB against the fixed service, else 0."""


@dataclass(frozen=True)
class Reach:
    """Shaped like the demand's required losses."""

    distance_km: Floats
    limit_km: Floats
    """Equal to the distance where the greatest distance ended the search."""


def solve(
    paths: Paths,
    latitude_deg: float,
    frequency_ghz: float,
    horizon_elevation_deg: Floats,
    horizon_distance_km: Floats,
    demands: Sequence[Demand],
    *,
    rough: bool = False,
) -> list[Reach]:
    """Step from dmin by 1 km. Loss can fall with distance on a mixed path, so no step may be skipped.

    `rough` skips most steps all the same. It is many times quicker, and its distances are never too short.
    """
    count, least_km = len(paths), climate.least_distance_km(latitude_deg, frequency_ghz)
    shielding = shielding_db(frequency_ghz, horizon_elevation_deg, horizon_distance_km)
    percents = [np.clip(np.full(count, demand.p_percent), *p_range_percent(frequency_ghz)) for demand in demands]
    found_km = [np.full(demand.required_db.shape, np.inf) for demand in demands]
    limits_km = [
        climate.greatest_above_60_ghz_km(p) if frequency_ghz > 60 else np.full(count, np.inf) for p in percents
    ]
    searching = np.ones((len(demands), count), bool)
    stride_km, block_km = _ROUGH_KM if rough else (1, _BLOCK_STEPS)
    steps_km = least_km + np.arange(0, block_km, stride_km, dtype=float)
    while (radials := np.flatnonzero(searching.any(axis=0))).size:
        column = radials[:, np.newaxis]
        setting = Setting(latitude_deg, frequency_ghz, horizon_elevation_deg[column], shielding[column])
        block = model(setting, paths.ground(radials, steps_km))
        greatest_km = paths.greatest_km(radials, steps_km[-1]) if frequency_ghz <= 60 else np.inf
        for demand, p, found, limit, wanted in zip(demands, percents, found_km, limits_km, searching, strict=True):
            if not wanted.any():
                continue
            limit[radials] = np.minimum(limit[radials], greatest_km)
            rows = slice(None) if wanted[radials].all() else np.flatnonzero(wanted[radials])
            mine = radials[rows]
            loss_db = block.loss_db(p[mine, np.newaxis], rows)
            if x_db := climate.correction_at_frequency_db(demand.correction_db, frequency_ghz):
                loss_db += block.correction_weight[rows] * (x_db * climate.correction_share(steps_km, least_km))
            found[:, mine] = np.minimum(found[:, mine], _first_reaching(steps_km, loss_db, demand.required_db[:, mine]))
            wanted[mine] = np.isinf(found[:, mine]).any(axis=0) & (limit[mine] > steps_km[-1])
        steps_km = steps_km + block_km
    return [
        Reach(np.minimum(found, limit), np.broadcast_to(limit, found.shape))
        for found, limit in zip(found_km, limits_km, strict=True)
    ]


def _first_reaching(steps_km: Floats, loss_db: Floats, required_db: Floats) -> Floats:
    """For each level and radial, the first step with enough loss; infinite where there is none."""
    enough = loss_db >= required_db[..., np.newaxis]
    return np.where(loss_db.max(axis=1) >= required_db, steps_km[enough.argmax(axis=-1)], np.inf)
