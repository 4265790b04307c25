"""Paths for the tests and the benchmark, as the arguments of `p452_loss`."""

import numpy as np


def polar_sea(**changes):
    """30 km of sea at 72° S, to a receiver 2.5 km inland: what the ITU's validation set leaves out."""
    return {
        "distance_km": np.arange(31.0),
        "height_m": np.zeros(31),
        "zone": ["B"] * 28 + ["A1"] * 3,
        "frequency_mhz": 4000,
        "p_percent": 0.001,
        "antenna_heights_m": (15, 12),
        "positions": ((-72, 0), (-73, 0)),
        "coast_km": (0, 2.5),
        "delta_n": 45,
        "n0": 325,
        "pressure_hpa": 900,
        "temperature_c": -5,
    } | changes


def over_land(distance_km, height_m, **changes):
    return {
        "distance_km": distance_km,
        "height_m": height_m,
        "zone": ["A2"] * len(distance_km),
        "frequency_mhz": 4000,
        "p_percent": 0.01,
        "antenna_heights_m": (10, 10),
        "positions": ((45, 10), (46, 10)),
        "delta_n": 45,
        "n0": 325,
    } | changes


def random_path(rng, points=None):
    """Plains, hills, lone ridges or islands, from 1 to 1,000 km. No frequency, percentage, ΔN or N0."""

    def between(least, most):
        return float(np.exp(rng.uniform(np.log(least), np.log(most))))

    points = points or int(between(4, 600))
    steps = rng.uniform(0.2, 1, points - 1) if rng.random() < 0.3 else np.ones(points - 1)
    distance = np.concatenate(([0], steps.cumsum())) / steps.sum() * between(1, 1000)
    if rng.random() < 0.3:
        height = np.zeros(points)
        height[rng.integers(points, size=3)] = rng.uniform(0, between(3, 1000), 3)
    else:
        walk = rng.normal(size=points).cumsum()
        height = (walk - np.quantile(walk, rng.choice([0, 0, 0.5, 0.9]))) / np.ptp(walk) * between(1, 3000)
    zone = np.where(height <= 0, rng.choice(["B", "C", "A2"]), np.where(height < 100, "A1", "A2"))
    latitude, longitude = rng.uniform(-85, 85), rng.uniform(-179, 179)
    return {
        "distance_km": distance,
        "height_m": height.clip(0),
        "zone": zone,
        "clutter_m": rng.choice([0.0, 10, 15, 20], points) * (height > 0) if rng.random() < 0.3 else None,
        "antenna_heights_m": (between(1, 300), between(1, 300)),
        "positions": ((latitude, longitude), (latitude + rng.uniform(-1, 1), longitude + rng.uniform(-1, 1))),
        "gains_dbi": (rng.uniform(-10, 45), rng.uniform(-10, 45)),
        "polarization": str(rng.choice(["horizontal", "vertical"])),
    }
