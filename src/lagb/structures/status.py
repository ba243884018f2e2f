"""Why a boundary has no result."""

from enum import IntEnum

import numpy as np

from lagb._types import Array

MAX_ANGLE_DEG = 15.0
#: Orientations with rounded digits may put a boundary of exactly 15° a little above.
_SLACK_DEG = 1e-6


class Status(IntEnum):
    """The outcome for one boundary; `MESSAGES` has the text of each."""

    OK = 0
    HIGH_ANGLE = 1
    NOT_FINITE = 2
    NEGATIVE_ANGLE = 3
    ZERO_AXIS = 4
    ZERO_NORMAL = 5
    NO_SOLUTION = 6
    TOO_DENSE = 7
    UNDECIDED = 8
    NOT_CONVERGED = 9


MESSAGES = (
    "ok",
    f"high angle: above the model's limit of {MAX_ANGLE_DEG:g} degrees",
    "bad value: the angle, axis or normal is NaN or infinite",
    "bad value: the angle is negative",
    "bad value: the axis is the zero vector",
    "bad value: the normal is the zero vector",
    "no solution: the material's Burgers vectors cannot satisfy Frank's formula for this boundary",
    "too dense: Frank's formula needs an array denser than 1/(e r_g); lower the core radius",
    "undecided: no structure with every array below 1/(e r_g) was found; lower the core radius",
    "not converged: raise epsilon, or use the exact method",
)


def _largest(vectors: Array) -> Array:
    sizes = np.abs(vectors)
    largest: Array = np.maximum(np.maximum(sizes[:, 0], sizes[:, 1]), sizes[:, 2])
    return largest


def check_boundaries(axes: Array, normals: Array, angles_deg: Array) -> Array:
    """The status of each boundary, as far as its values decide it."""
    axis, normal = _largest(axes), _largest(normals)
    status = np.zeros(len(angles_deg), np.uint8)
    status[angles_deg > MAX_ANGLE_DEG + _SLACK_DEG] = Status.HIGH_ANGLE
    status[normal == 0] = Status.ZERO_NORMAL
    status[(axis == 0) & (angles_deg != 0)] = Status.ZERO_AXIS
    status[angles_deg < 0] = Status.NEGATIVE_ANGLE
    status[~(np.isfinite(axis) & np.isfinite(normal) & np.isfinite(angles_deg))] = Status.NOT_FINITE
    return status
