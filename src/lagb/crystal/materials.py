"""Elastic and core constants of a material."""

import itertools
import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from lagb._types import Array, Checked, Direction, Positive, Real
from lagb.crystal.lattices import MILLER, Vectors, in_units_of_shortest, miller

Poisson = Annotated[Real, Field(gt=-1, le=0.5)]

#: The search for the lowest energy grows with the sixth power of this.
MAX_BURGERS_VECTORS = 13
MAX_SCREENING = 0.95
_MAX_LENGTH_RATIO = 100


def _few(vectors: object) -> object:
    if isinstance(vectors, list | tuple) and not 1 <= len(vectors) <= MAX_BURGERS_VECTORS:
        raise ValueError(
            f"needs 1 to {MAX_BURGERS_VECTORS} vectors, not {len(vectors)}; "
            "list only one of b and -b"
        )
    return vectors


def _distinct(vectors: Vectors) -> Vectors:
    lengths = [math.hypot(*vector) for vector in vectors]
    if not 1e-100 < max(lengths) / _MAX_LENGTH_RATIO <= min(lengths) < 1e100:
        raise ValueError(f"the lengths must be within a factor of {_MAX_LENGTH_RATIO}")
    for (i, first), (j, second) in itertools.combinations(enumerate(np.array(vectors), 1), 2):
        if min(np.linalg.norm([first - second, first + second], axis=1)) < 1e-6 * min(lengths):
            raise ValueError(f"vectors {i} and {j} are equal or opposite; list only one of them")
    return vectors


class Material(Checked):
    """An isotropic elastic solid, and the dislocations that it allows.

    Attributes:
        lattice: ``fcc`` for the six ½<110>, or ``bcc`` for the four ½<111> and three <100>.
        burgers_vectors: vectors to use instead, in the cube frame. Any common scale will do; in
            units of the lattice parameter they are printed in the usual notation.
        burgers_nm: b, the length of the shortest Burgers vector.
        poisson: Poisson's ratio ν.
        core_radius: r_g, in b.
        shear_modulus_gpa: μ.
        energy_scale: a factor on energies in J/m², as fitted by a calibration.
        screening: κ, the weight of the whole network's spacing in each array's outer cut-off.
            The paper's model has 0; docs/model.md gives the formula.
    """

    lattice: Literal["fcc", "bcc"] | None = None
    burgers_nm: Positive
    poisson: Poisson
    core_radius: Positive
    shear_modulus_gpa: Positive
    burgers_vectors: (
        Annotated[tuple[Direction, ...], BeforeValidator(_few), AfterValidator(_distinct)] | None
    ) = None
    energy_scale: Positive = 1.0
    screening: Annotated[Real, Field(ge=0, le=MAX_SCREENING)] = 0.0

    @model_validator(mode="after")
    def _has_vectors(self) -> Self:
        if self.lattice is None and self.burgers_vectors is None:
            raise ValueError("give a lattice (fcc or bcc), or burgers_vectors")
        return self

    @property
    def _vectors(self) -> Vectors:
        return self.burgers_vectors or MILLER[str(self.lattice)]

    @property
    def burgers(self) -> Array:
        """The Burgers vectors, shape (J, 3), in b and the cube frame."""
        return in_units_of_shortest(self._vectors)

    @property
    def burgers_labels(self) -> tuple[str, ...]:
        """The same vectors in Miller notation."""
        return tuple(map(miller, self._vectors))

    @property
    def energy_unit(self) -> float:
        """The unit of reduced energy, μ b / (4π (1 - ν)), times ``energy_scale``, in J/m²."""
        unit = self.shear_modulus_gpa * self.burgers_nm / (4 * math.pi * (1 - self.poisson))
        return self.energy_scale * unit


ALUMINIUM = Material(
    lattice="fcc", burgers_nm=0.286, poisson=0.347, core_radius=0.85, shear_modulus_gpa=26.5
)


def _metal(lattice: str, burgers_nm: float, poisson: float, shear_modulus_gpa: float) -> Material:
    return ALUMINIUM.replace(
        lattice=lattice, burgers_nm=burgers_nm, poisson=poisson, shear_modulus_gpa=shear_modulus_gpa
    )


#: docs/materials.md gives the source of each constant. All take the paper's r_g for aluminium.
PRESETS = {
    "Al": ALUMINIUM,
    "Cu": _metal("fcc", 0.2556, 0.343, 48.3),
    "Ni": _metal("fcc", 0.2492, 0.312, 76.0),
    "Fe": _metal("bcc", 0.2482, 0.293, 81.6),
    "W": _metal("bcc", 0.2741, 0.280, 160.6),
}
