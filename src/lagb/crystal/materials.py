"""Elastic and core constants of a material."""

import math
from typing import Annotated, Literal

from pydantic import Field

from lagb._types import Checked, Positive, Real

Poisson = Annotated[Real, Field(gt=-1, le=0.5)]


class Material(Checked):
    """An isotropic elastic solid with a cubic lattice.

    ``burgers_nm`` is b, the length of the shortest Burgers vector; ``core_radius`` is r_g in b.
    """

    lattice: Literal["fcc", "bcc"]
    burgers_nm: Positive
    poisson: Poisson
    core_radius: Positive
    shear_modulus_gpa: Positive

    @property
    def energy_unit(self) -> float:
        """The unit of reduced energy, μ b / (4π (1 - ν)), in J/m²."""
        return self.shear_modulus_gpa * self.burgers_nm / (4 * math.pi * (1 - self.poisson))


ALUMINIUM = Material(
    lattice="fcc", burgers_nm=0.286, poisson=0.347, core_radius=0.85, shear_modulus_gpa=26.5
)
