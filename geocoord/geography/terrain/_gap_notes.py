"""Words for the gaps that a horizon's radials meet: which tile, on which azimuths, how near."""

import numpy as np
from numpy.typing import NDArray

from geocoord._arrays import Bools, Floats
from geocoord.geography._azimuths import azimuth_ranges
from geocoord.geography.terrain._mosaic import NO_TILE, Samples
from geocoord.geography.terrain._tiles import Tile, srtm_name

_MOST_MISSING_TILES = 24


def gap_notes(
    name: str, tiles: list[Tile], azimuth_deg: Floats, steps_m: Floats, samples: Samples, square: NDArray[np.int16]
) -> list[str]:
    """`square` holds the whole degrees of latitude and longitude of each sample."""

    def where(gap: Bools) -> str:
        nearest_km = steps_m[gap.any(axis=0).argmax()] / 1000
        return f"{azimuth_ranges(azimuth_deg, np.asarray(gap.any(axis=1)))}, the nearest {nearest_km:.1f} km away"

    outside = samples.tile == NO_TILE
    void = np.isnan(samples.height_m) & ~outside
    notes = [
        f"{tiles[number].name} has voids on {where(void & (samples.tile == number))}. They add no shielding."
        for number in np.unique(samples.tile[void])
    ]
    if outside.any():
        notes.append(
            f"The terrain in {name} has its edge within {steps_m[-1] / 1000:.0f} km on {where(outside)}. "
            "What lies beyond adds no shielding."
        )
        if all(map(_is_degree_square, tiles)):
            notes.append(_missing_tiles(azimuth_deg, np.nonzero(outside)[0], square[outside]))
    return notes


def _is_degree_square(tile: Tile) -> bool:
    west, south = round(tile.box_deg[0]), round(tile.box_deg[1])
    return np.allclose(tile.box_deg, (west, south, west + 1, south + 1), rtol=0, atol=0.01)


def _missing_tiles(azimuth_deg: Floats, radial: NDArray[np.intp], square: NDArray[np.int16]) -> str:
    south, west = square.astype(np.int32).T
    code = (south + 90) * 360 + (west + 180) % 360
    codes = np.flatnonzero(np.bincount(code))
    words = []
    for missing in codes[:_MOST_MISSING_TILES].tolist():
        crossed = np.bincount(radial[code == missing], minlength=len(azimuth_deg)) > 0
        words.append(f"{srtm_name(missing // 360 - 90, missing % 360 - 180)} on {azimuth_ranges(azimuth_deg, crossed)}")
    more = f"; and {len(codes) - len(words)} more" if len(codes) > len(words) else ""
    return f"Missing terrain tiles, which are not taken for sea: {'; '.join(words)}{more}."
