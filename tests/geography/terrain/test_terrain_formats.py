"""Rasters as they are delivered. Each expected height is the one that the test wrote."""

import gzip
import zipfile

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from pyproj import CRS

from geocoord._errors import InputError
from geocoord.geography.terrain._horizon import Terrain
from geocoord.geography.terrain._tiles import find_tiles

STEP = 1 / 120
GRID = rasterio.Affine(STEP, 0, 14 - STEP / 2, 0, -STEP, 36 + STEP / 2)


def write(path, crs="EPSG:4326", dtype="int16", transform=GRID, **tags):
    with rasterio.open(path, "w", "GTiff", 121, 121, 1, crs, transform, dtype) as file:
        file.write(np.full((121, 121), 100, dtype=dtype), 1)
        file.update_tags(**tags)
    return path


def ground_m(path):
    return Terrain(path).horizon(35.5, 14.5, 10, np.array([0.0])).ground_m


@pytest.mark.parametrize(("name", "driver"), [("n35.dt0", "DTED"), ("dem.asc", "AAIGrid")])
def test_dted_and_esri_ascii_alone_in_a_folder_and_zipped(tmp_path, name, driver):
    (folder := tmp_path / "tiles").mkdir()
    rasterio.shutil.copy(write(tmp_path / "t.tif"), folder / name, driver=driver)
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"tiles/{file.name}")
    assert [ground_m(path) for path in (folder / name, folder, tmp_path / "tiles.zip")] == [100] * 3


def test_hgt_gz(tmp_path):
    (tmp_path / "N35E014.hgt.gz").write_bytes(gzip.compress(np.full((1201, 1201), 100, dtype=">i2").tobytes(), 1))
    assert ground_m(tmp_path) == 100
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.filterwarnings("ignore:.*geotransform|.*Affine")
def test_what_the_sidecars_say_still_counts(tmp_path):
    path = write(tmp_path / "t.tif", crs=None, transform=None)
    (tmp_path / "t.tfw").write_text(f"{STEP}\n0\n0\n{-STEP}\n14\n36\n")
    band = '<PAMRasterBand band="1"><UnitType>ft</UnitType></PAMRasterBand>'
    (tmp_path / "t.tif.aux.xml").write_text(f"<PAMDataset><SRS>{CRS(4326).to_wkt()}</SRS>{band}</PAMDataset>")
    assert ground_m(path) == pytest.approx(30.48)
    assert find_tiles(path)[0].box_deg[0] == pytest.approx(14 - STEP / 2)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("t.tif", {"dtype": "uint8"}),
        ("x_HEM.tif", {}),
        ("x_slope.tif", {}),
        ("t.tif", {"TIFFTAG_IMAGEDESCRIPTION": "Hillshade"}),
    ],
)
def test_what_is_not_heights_is_refused(tmp_path, name, options):
    with pytest.raises(InputError, match="dem_holds_heights"):
        ground_m(write(tmp_path / name, **options))


def test_a_products_other_layers_are_left_out_of_a_folder(tmp_path):
    for name in ("x_DEM.tif", "x_WBM.tif", "x_hillshade.tif", "x_AMP.tif", "north_slope_dem.tif"):
        write(tmp_path / name)
    assert [tile.name for tile in find_tiles(tmp_path)] == ["north_slope_dem.tif", "x_DEM.tif"]


@pytest.mark.parametrize("options", [{"crs": "EPSG:4979"}, {"VERTICAL_DATUM": "WGS84 ellipsoid"}])
def test_heights_above_the_ellipsoid_are_refused(tmp_path, options):
    with pytest.raises(InputError, match="above the ellipsoid"):
        ground_m(write(tmp_path / "t.tif", **options))
    assert ground_m(write(tmp_path / "geoid.tif", crs="EPSG:4326+3855")) == 100
