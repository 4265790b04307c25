"""Single stations on the edge of a service area, each solved as a site, for comparing with the area's contours."""

import contextlib

import numpy as np
import shapely

from geocoord._errors import InputError
from geocoord.geography._plane import Plane, polar_to_xy
from geocoord.study._map_layers import layers_for
from geocoord.study._selection import select
from geocoord.study._site_or_area import locate_station, solve_cases


def edge_points(study, count, seed=1):
    """Longitudes and latitudes, one at random in each of `count` equal parts of the edge."""
    shares = (np.arange(count) + np.random.default_rng(seed).random(count)) / count
    points = shapely.line_interpolate_point(study.service_area.boundary, shares, normalized=True)
    return study.plane.lonlat_of(shapely.get_coordinates(points))


def single_contours(station, study, points):
    """(diagram, the area's contour, the like contour of each station that sees its satellites), in the area's plane."""
    found, cases = {}, select(station).cases
    for longitude, latitude in points:
        single = station.replace(service_area=None, horizon=None, latitude=latitude, longitude=longitude)
        with contextlib.suppress(InputError):
            layers = layers_for(single)
            solutions = solve_cases(
                single, layers, locate_station(single, layers.boundaries), cases, study.options
            ).solutions
            for diagram, solution in zip(study.diagrams, solutions, strict=True):
                for contour in solution.contours:
                    lonlat = Plane(latitude, longitude).destination(diagram.azimuth_deg, contour.distance_km)
                    found.setdefault((diagram.id, contour.label), []).append(polar_to_xy(*study.plane.polar(*lonlat)))
    return [
        (diagram, contour, shapely.polygons(found[diagram.id, contour.label]))
        for diagram in study.diagrams
        for contour in diagram.contours
    ]


def outside_km(shape, singles):
    """For each single contour, how far it sticks out of the shape."""
    shapely.prepare(shape)
    distance_km = np.zeros(len(singles))
    for index in np.flatnonzero(~shapely.covers(shape, singles)):
        corners = shapely.get_coordinates(shapely.segmentize(singles[index], 1))
        distance_km[index] = shapely.distance(shape, shapely.points(corners)).max()
    return distance_km


def excess(study, shape, singles):
    """Over the union of the area and the single contours: the share of area added, and the gaps along the outline."""
    union = shapely.union_all([study.service_area, *shapely.make_valid(singles)])
    outline = shapely.line_interpolate_point(shape.boundary, np.arange(1000) / 1000, normalized=True)
    return shape.area / union.area - 1, shapely.distance(union, outline)
