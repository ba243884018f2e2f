"""Seeded boundaries for the benchmarks and tests, as axes, normals and angles in degrees."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Sample = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def general(count: int, seed: int) -> Sample:
    """Axes and normals even on the sphere, and angles even from 0.5° to 15°."""
    rng = np.random.default_rng(seed)
    return rng.normal(size=(count, 3)), rng.normal(size=(count, 3)), rng.uniform(0.5, 15, count)


def near_special(count: int, seed: int) -> Sample:
    """On or close to low-index axes and planes, where structures tie and arrays differ by decades.

    The angles are even in their logarithm, from 0.01° to 15°.
    """
    rng = np.random.default_rng(seed)

    def vectors() -> NDArray[Any]:
        indices = rng.choice([-2.0, -1, -1, 0, 0, 1, 1, 2], size=(count, 3))
        indices[~indices.any(axis=1)] = 1
        distance = 10 ** rng.uniform(-7, -0.5, (count, 1)) * (rng.random((count, 1)) < 0.75)
        return np.asarray(indices + distance * rng.normal(size=(count, 3)))

    return vectors(), vectors(), 15 * 1500 ** -rng.random(count)
