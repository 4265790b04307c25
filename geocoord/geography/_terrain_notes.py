"""Words for the gaps that a horizon's radials meet: which tile, on which azimuths, how near."""

import numpy as np
from numpy.typing import NDArray

from geocoord._arrays import Bools, Floats
from geocoord.geography._mosaic import NO_TILE, Samples
from geocoord.geography._tiles import Tile, srtm_name

_MOST_MISSING_TILES = 24


def position(latitude_deg: float, longitude_deg: float) -> str:
    if abs(longitude_deg) > 180:
        longitude_deg = (longitude_deg + 180) % 360 - 180
    north, east = round(latitude_deg, 4), round(longitude_deg, 4)
    return f"{abs(north):.7g}° {'S' if north < 0 else 'N'} {abs(east):.7g}° {'W' if east < 0 else 'E'}"


def azimuth_ranges(azimuth_deg: Floats, chosen: Bools) -> str:
    """Such as "azimuths 40°, 350°–10°". A range runs clockwise."""
    if chosen.all() and len(chosen) > 1:
        return "all azimuths"
    order = np.argsort(azimuth_deg % 360)
    azimuth_deg, chosen = azimuth_deg[order] % 360, chosen[order]
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    runs = list(zip(azimuth_deg[edges[::2]], azimuth_deg[edges[1::2] - 1], strict=True))
    if len(runs) > 1 and chosen[0] and chosen[-1]:
        runs = [*runs[1:-1], (runs[-1][0], runs[0][1])]
    words = (f"{first:g}°" if first == last else f"{first:g}°–{last:g}°" for first, last in runs)
    return f"azimuth{'s' if chosen.sum() > 1 else ''} {', '.join(words)}"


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
