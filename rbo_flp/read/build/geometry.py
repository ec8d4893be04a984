"""Distances between coordinates."""

import numpy as np

from rbo_flp.problem.checks import Floats

EARTH_RADIUS_KM = 6371.0088  # the IUGG's mean radius


def distances(customers: Floats, sites: Floats, geographic: bool) -> Floats:
    """Great-circle kilometres, or planar distance in the coordinates' own unit."""
    if not geographic:
        return np.linalg.norm(customers[:, None] - sites, axis=2)
    here, there = np.radians(customers)[:, None], np.radians(sites)
    east, north = (np.sin((here - there) / 2) ** 2).transpose(2, 0, 1)
    haversine = north + np.cos(here[..., 1]) * np.cos(there[:, 1]) * east
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
