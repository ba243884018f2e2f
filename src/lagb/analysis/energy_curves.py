"""The energy of a boundary against its angle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lagb._types import Array
from lagb.crystal.materials import Material
from lagb.structures.lowest import lowest_energies
from lagb.structures.status import MAX_ANGLE_DEG


@dataclass(frozen=True, eq=False)
class EnergyCurve:
    """One axis and plane, from 0° to the model's limit. An unsolved angle has the energy NaN."""

    axis: list[float]
    normal: list[float]
    angle_deg: Array
    energy_J_m2: Array


def follow_angle(
    material: Material, axis: Sequence[float], normal: Sequence[float], points: int
) -> EnergyCurve:
    """The angles crowd towards 0, where the slope is infinite."""
    angles = MAX_ANGLE_DEG * np.linspace(0, 1, points) ** 2
    results = lowest_energies(axis, normal, angles, material)
    return EnergyCurve(list(axis), list(normal), angles, results.columns()["energy_J_m2"])
