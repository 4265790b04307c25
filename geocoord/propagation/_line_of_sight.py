"""Line of sight, with short-term effects. It is worked on every path, trans-horizon too."""

import math

import numpy as np

from geocoord._arrays import Floats


def free_space_db(f: Floats, d: float, hts: float, hrs: float, gamma: Floats) -> Floats:
    """Lbfsg: free space and gases, along the slant from one antenna to the other. Eqs. (8) to (9a)."""
    dfs = math.hypot(d, (hts - hrs) / 1000)
    return 92.4 + 20 * np.log10(f * dfs) + gamma * dfs


def focusing_db(percent: float | Floats, dlt: Floats, dlr: Floats) -> Floats:
    """Esp or Esβ: multipath and focusing, which Lb0p and Lb0β add to Lbfsg. Eqs. (10) to (12)."""
    return 2.6 * (1 - np.exp(-0.1 * (dlt + dlr))) * np.log10(percent / 50)
