"""A block of boundaries, laid out so that loops over them compile to vector instructions.

Densities and energies are in units of θ. That only shifts the logarithm, and makes every
threshold of the search independent of the angle.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.crystal.materials import MAX_BURGERS_VECTORS, Material
from lagb.model.energy import energy_terms
from lagb.model.logarithm import log
from lagb.solvers.exact.subsets import Subsets

#: An entry of a structured array, whose fields the kernels read as attributes.
Record = Any

SIZE = 480
_J = MAX_BURGERS_VECTORS

#: ``frame``: the in-plane axes, and ``target``: C, both with components in the cube frame.
#: ``t``: the (t_x, t_y) of each array. ``log_unit``: the logarithm of the energy at |u| = 1.
#: ``cap``: the turnover. ``energy`` and ``u``: the lowest structure so far.
#: ``beyond``: the lowest energy met past the turnover; see `capped_energy`.
#: The rest belong to the subset being searched.
BLOCK = np.dtype(
    [
        *((name, float, (2, 3, SIZE)) for name in ("frame", "target")),
        *((name, float, (_J, 2, SIZE)) for name in ("t", "u")),
        *((name, float, (SIZE,)) for name in ("angle", "log_unit", "cap", "energy", "beyond")),
        *((name, float, (SIZE,)) for name in ("bar", "start", "floor", "goal")),
        ("poisson", float),
    ],
    align=True,
)


class Constants(NamedTuple):
    """What the kernels know of a material, besides its Burgers vectors."""

    poisson: float
    core_radius: float
    screening: float


def constants_of(material: Material) -> Constants:
    """The constants of a material."""
    return Constants(*(float(getattr(material, name)) for name in Constants._fields))


@inline_kernel
def stored(value: float) -> float:
    """The value, in a form that keeps ``x[i] = max(x[i], y)`` from becoming a slow masked store."""
    return value + 0.0


@inline_kernel
def capped_energy(block: Record, i: int, j: int, edge: float, x: float, y: float) -> float:
    """f_j of boundary i at ε = 0. Past the turnover it is continued as a constant along rays."""
    density = math.sqrt(x * x + y * y)
    root = min(density, block.cap[i])
    t_x, t_y, logarithm = block.t[j, 0, i], block.t[j, 1, i], block.log_unit[i] - log(root)
    f = energy_terms(edge, block.poisson, t_x, t_y, x, y, root, 1.0 / density, logarithm)[0]
    return 0.0 if density == 0.0 else f


@inline_kernel
def along(block: Record, i: int, dual: Any) -> tuple[float, float]:
    """C m, for boundary i."""
    c, m_0, m_1, m_2 = block.target, dual[0], dual[1], dual[2]
    return (
        c[0, 0, i] * m_0 + c[0, 1, i] * m_1 + c[0, 2, i] * m_2,
        c[1, 0, i] * m_0 + c[1, 1, i] * m_1 + c[1, 2, i] * m_2,
    )


@inline_kernel
def _unit(vector: Array) -> tuple[float, float, float]:
    largest = max(abs(vector[0]), abs(vector[1]), abs(vector[2]))
    x, y, z = vector[0] / largest, vector[1] / largest, vector[2] / largest
    scale = 1.0 / math.sqrt(x * x + y * y + z * z)
    return x * scale, y * scale, z * scale


@tight_kernel
def pose(
    block: Record,
    subsets: Subsets,
    constants: Constants,
    axes: Array,
    normals: Array,
    angles: Array,
) -> None:
    """Enter boundaries, with angles in radians. One of angle 0 gets C = 0, whatever its vectors."""
    block.poisson = constants.poisson
    for i in range(len(angles)):
        turned = angles[i] > 0.0
        axis = _unit(axes[i]) if turned else (0.0, 0.0, 0.0)
        x, y, z = _unit(normals[i]) if turned else (0.0, 0.0, 1.0)
        # The rotation that takes the nearer pole to the normal gives axes with no singularity.
        sign = math.copysign(1.0, z)
        k = -1.0 / (sign + z)
        first = (1.0 + sign * k * x * x, sign * k * x * y, -sign * x)
        second = (k * x * y, sign + k * y * y, -y)
        for c, d, e in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            block.frame[0, c, i], block.frame[1, c, i] = first[c], second[c]
            block.target[0, c, i] = first[d] * axis[e] - first[e] * axis[d]
            block.target[1, c, i] = second[d] * axis[e] - second[e] * axis[d]
        block.angle[i] = angles[i]
        scale = max(constants.core_radius * angles[i], 1e-300)
        block.log_unit[i], block.cap[i] = -log(scale), 1.0 / (math.e * scale)
        block.energy[i] = block.beyond[i] = math.inf
    for j in range(len(subsets.burgers)):
        b_0, b_1, b_2 = subsets.burgers[j, 0], subsets.burgers[j, 1], subsets.burgers[j, 2]
        e = block.frame
        for i in range(len(angles)):
            block.t[j, 0, i] = -(e[1, 0, i] * b_0 + e[1, 1, i] * b_1 + e[1, 2, i] * b_2)
            block.t[j, 1, i] = e[0, 0, i] * b_0 + e[0, 1, i] * b_1 + e[0, 2, i] * b_2
