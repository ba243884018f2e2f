"""Many vectors at once, with their components on the first axis so that each is contiguous."""

import numpy as np

from lagb._types import Array


def cross(a: Array, b: Array) -> Array:
    """The cross products of the columns."""
    return np.array([a[j] * b[k] - a[k] * b[j] for j, k in ((1, 2), (2, 0), (0, 1))])


def directions_and_lengths(vectors: Array) -> tuple[Array, Array]:
    """Safe where the squares would overflow or vanish; a zero column gives NaN."""
    largest = np.abs(vectors).max(axis=0)
    with np.errstate(invalid="ignore"):
        scaled = vectors / largest
    length = np.sqrt((scaled * scaled).sum(axis=0))
    with np.errstate(over="ignore"):
        return scaled / length, length * largest


def directions(vectors: Array) -> Array:
    """The columns at length 1."""
    return directions_and_lengths(vectors)[0]
