"""The map that all pages share. Geodesic values are computed independently, by pyproj."""

import math
import re

import folium
import numpy as np
import pytest
import shapely
from map_pages import labels, painted, pixel_of, tip_at
from stations import AWKWARD_NAME

from geocoord.formats._palette import BLUE, GREEN, VERMILION
from geocoord.formats.web._geometry import background
from geocoord.formats.web._map import Style, WebMap, extent_of
from geocoord.geography._boundaries import bundled_boundaries
from geocoord.geography._plane import Plane, circle, polar_to_xy


@pytest.fixture
def show(open_page, tmp_path):
    def show_(web_map):
        (tmp_path / "page.html").write_bytes(web_map.to_bytes())
        return open_page(tmp_path / "page.html")

    return show_


@pytest.mark.parametrize("centre", [(35.93, 14.44), (0, 180), (-89.9, 0), (90, 20)])
def test_the_page_projects_as_pyproj_does(show, centre):
    plane, random = Plane(*centre), np.random.default_rng(1)
    azimuth_deg, distance_km = np.append(random.uniform(0, 360, 200), 90), random.uniform(1, 11_000, 201)
    lonlat, xy_km = np.column_stack(plane.destination(azimuth_deg, distance_km)), polar_to_xy(azimuth_deg, distance_km)
    page = show(WebMap("Test", plane, 50))
    there = page.evaluate("all => all.map(one => geocoord.projection.project(...one))", lonlat.tolist())
    back = page.evaluate("all => all.map(one => geocoord.projection.unproject(...one))", xy_km.tolist())
    assert np.abs(there - xy_km).max() < 0.002
    assert np.abs(polar_to_xy(*plane.polar(*np.transpose(back))) - xy_km).max() < 0.002


@pytest.mark.parametrize("centre", [(-18, 180), (-90, 0)])
def test_a_polygon_cut_at_180_shows_no_seam(show, centre):
    plane = Plane(*centre)
    web_map = WebMap("Test", plane, 500)
    web_map.add_shapes("Area", [plane.unproject(circle(400))], Style(VERMILION, 4, fill=BLUE), tooltips=["area"])
    page = show(web_map)
    assert painted(page, VERMILION)["count"] > 3000
    for azimuth_deg in (0, 90, 180, 270):
        longitude, latitude = map(float, plane.destination(azimuth_deg, 100))
        assert tip_at(page, latitude, longitude) == "area"
    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("button", name="Zoom in").click()
    assert painted(page, VERMILION)["count"] == 0


def test_the_scale_bar_is_true_and_home_restores_the_view(show):
    plane = Plane(78.2, 15.4)
    page = show(WebMap("Test", plane, 300))
    home = pixel_of(page, 79, 15)
    page.get_by_role("button", name="Zoom in").click()
    page.mouse.move(800, 300), page.mouse.down(), page.mouse.move(900, 350), page.wait_for_timeout(100), page.mouse.up()
    bar = page.locator(".scale")
    longitude, latitude = map(float, plane.destination(70, float(bar.text_content().split()[0])))
    apart_px = math.dist(pixel_of(page, 78.2, 15.4), pixel_of(page, latitude, longitude))
    assert bar.bounding_box()["width"] == pytest.approx(apart_px, abs=2)
    assert pixel_of(page, 79, 15) != home
    page.get_by_title("Show everything").click()
    assert pixel_of(page, 79, 15) == home


def test_a_hundred_thousand_points_have_tooltips_and_a_switch(show):
    random = np.random.default_rng(1)
    longitude, latitude = np.append(random.uniform(5, 10, 99_999), 12), np.append(random.uniform(44, 48, 99_999), 46)
    web_map = WebMap("Test", *extent_of(longitude, latitude))
    web_map.add_points("Links", longitude, latitude, Style(VERMILION), tooltips=[f"No. {n}" for n in range(100_000)])
    page = show(web_map)
    assert tip_at(page, 46, 12) == "No. 99999"
    assert painted(page, VERMILION)["count"] > 20_000
    page.get_by_label("Links").uncheck()
    assert painted(page, VERMILION)["count"] == 0


def test_the_whole_world_takes_shapes_of_any_plane_lines_and_cells(show):
    web_map = WebMap("Test", *extent_of([-100, 20, 140], [40, -20, 30]))
    web_map.add_cells("Cells", (170, -60, 200, -40), [[0, 0, 1], [0, 0, 0]], Style(fill=GREEN, fill_opacity=1))
    web_map.add_shapes("Area", [circle(900)], Style(fill=BLUE), plane=Plane(-18, 178), tooltips=["Fiji"])
    web_map.add_shapes("Path", [shapely.LineString([(-40, 30), (-20, 0)])], Style(), tooltips=["path"])
    page = show(web_map)
    assert [tip_at(page, *place) for place in ((-18, 175), (-18, -177), (15, -30), (-10, -50))] == [
        *("Fiji", "Fiji", "path", "Brazil (B)")
    ]
    cell = painted(page, GREEN)
    assert (cell["left"], cell["right"]) == pytest.approx((10 / 360, 20 / 360), abs=0.005)
    assert "Australia" in labels(page)


def test_land_opposite_the_centre_does_not_turn_inside_out(show):
    """The point opposite this one lies in Brazil."""
    page = show(WebMap("Test", Plane(5, 125), 9500))
    assert [tip_at(page, *place) for place in ((20, 170), (-25, 135))] == ["", "Australia (AUS)"]


def test_the_world_map_loses_no_island():
    boundaries = bundled_boundaries()
    ids, _ = boundaries.source((-180, -90, 180, 90))
    packed = background(boundaries, None, 11_000)
    rings = np.bincount(packed["land"]["owners"])
    assert all(rings[number] >= ids.count(one["id"]) for number, one in enumerate(packed["territories"]))
    assert {one["id"] for one in packed["territories"]} == set(ids)


def test_the_extent_of_points_about_180_is_small():
    centre, radius_km = extent_of([179, -179], [0, 0], margin_km=0)
    assert (abs(centre.longitude_deg), radius_km) == pytest.approx((180, 111.32), abs=0.01)


def test_text_stays_text_and_empty_layers_do_no_harm(show):
    name = f"{AWKWARD_NAME} <!-- {{% raw %}} \u2028 Ελλάδα"
    web_map = WebMap(name, Plane(-48, -125), 20, lead=name)
    web_map.add_points(name, -125, -48, Style(), tooltips=[name], labels=[name], group=name)
    web_map.add_points("None", [], [], Style())
    web_map.add_shapes("None", [], Style(), labels=[])
    web_map.add_shapes("None", [shapely.Polygon()], Style(), labels=["empty"])
    web_map.add_notes(name, [name])
    page = show(web_map)
    assert tip_at(page, -48, -125) == name == page.locator("title").text_content()
    for selector in ("h1", ".lead", "h2", ".row span", "li"):
        assert page.locator(selector).first.text_content() == name
    assert page.locator("i").count() == 0


def test_folium_leaves_an_awkward_name_as_the_file_has_it():
    web_map = WebMap(AWKWARD_NAME, Plane(46.2, 6.1), 50, lead=AWKWARD_NAME)
    pages = web_map.to_bytes().decode(), web_map.to_folium().get_root().render()
    ours, foliums = (re.findall(r"<(title|style|script)[^>]*>\s*(.*?)\s*</\1>", page, re.DOTALL) for page in pages)
    assert ours == foliums and len(ours) > 5


def test_folium_markers_land_in_place_offline(open_page, tmp_path):
    folium_map = WebMap("Test", Plane(-18, 178), 600).to_folium()
    folium.Marker([-17, -179], popup="Mine").add_to(folium_map)
    folium.LayerControl().add_to(folium_map)
    folium_map.save(tmp_path / "page.html")
    page = open_page(tmp_path / "page.html")
    icon, frame = page.locator(".leaflet-marker-icon"), page.locator(".folium-map").bounding_box()
    box = icon.bounding_box()
    east_px = box["x"] + box["width"] / 2 - frame["x"] - frame["width"] / 2
    north_px = frame["y"] + frame["height"] / 2 - box["y"] - box["height"]
    assert math.degrees(math.atan2(east_px, north_px)) == pytest.approx(Plane(-18, 178).polar(-179, -17)[0], abs=1)
    assert icon.evaluate("image => image.naturalWidth") > 0
    icon.click()
    assert "Mine" in page.locator(".leaflet-popup").text_content()
