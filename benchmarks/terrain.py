"""The cost of a horizon from one 3″ SRTM tile, in Malta studies: `python benchmarks/terrain.py`."""

import tempfile
import zipfile
from pathlib import Path

import numpy as np
from measure import malta_study_seconds, report, seconds

from geocoord.geography.terrain._horizon import Terrain

AZIMUTH_DEG = np.arange(360.0)


def write_tile(path: Path) -> None:
    """Made-up mountains with scattered voids, zipped as SRTM is delivered."""
    random = np.random.default_rng(7)
    y, x = np.mgrid[:1201, :1201]
    height_m = (1000 + 900 * np.sin(x / 70) * np.cos(y / 90) + random.normal(0, 8, x.shape)).astype(">i2")
    height_m[:300][random.random((300, 1201)) < 0.004] = -32768
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(path.stem, height_m.tobytes())


def main() -> None:
    study_s = malta_study_seconds()
    with tempfile.TemporaryDirectory() as folder:
        tile = Path(folder, "N43E007.hgt.zip")
        write_tile(tile)
        first_s = seconds(lambda: Terrain(tile).horizon(43.5, 7.5, 10, AZIMUTH_DEG), repeats=5)
        terrain = Terrain(tile)
        latitudes = iter(np.linspace(43.3, 43.6, 8))
        next_s = seconds(lambda: terrain.horizon(next(latitudes), 7.5, 10, AZIMUTH_DEG), repeats=8)
    report("Horizon from a zipped 3″ tile, opening and reading included (s)", first_s)
    report("  in Malta studies", first_s / study_s, at_most=3)
    report("Horizon of a further site on the same terrain (s)", next_s)
    report("  in Malta studies", next_s / study_s)


if __name__ == "__main__":
    main()
