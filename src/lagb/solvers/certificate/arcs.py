"""The bound of one node, in which each u_j is confined to a sector of an annulus.

For any multiplier W, the energy of a structure that obeys Frank's formula is

    W : C + Σ_j (f_j(u_j) - w_j·u_j),    w_j = W b_j.

Along a ray f_j is concave, so each bracket is least on the inner or the outer arc. On an arc of
radius r, put u = r (c, s), with c along the direction in which the array is nearest to a screw.
The bracket is then the quadratic top - dip c² - r w·(c, s). Subtract η (m·(c, s) - cos α), which
is not negative on an arc of middle m and half-angle α, add λ (c² + s² - 1), and complete the
squares: for any η ≥ 0 and λ > max(dip, 0), the bracket is at least

    top + η cos α - λ - p² / (4 (λ - dip)) - q² / (4 λ),    (p, q) = r w + η m.

So any W, η and λ give a bound, however they were found, and no arc is sampled.
"""

import math

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import Record, capped_energy

#: Each term of the bound takes under 100 operations, so its error is under 1.2e-14 of the sizes
#: that entered it. An error in top, dip, p or q moves a minimum on the arc by no more than itself.
ROUNDING = 1e-13

#: The columns of a node, which has one row an array. Angles are measured from the screw direction.
INNER, OUTER, FIRST_ANGLE, LAST_ANGLE = range(4)

#: One array in one node. ``axes`` has the screw direction and its normal, and ``pull`` turns the
#: flattened W into w along them. ``radius``, ``top`` and ``dip`` have an entry for each arc.
SECTOR = np.dtype(
    [
        ("axes", float, (2, 2)),
        ("pull", float, (2, 6)),
        *((name, float, (2,)) for name in ("radius", "top", "dip", "middle")),
        ("cosine", float),
    ],
    align=True,
)

#: The dual variables of one array: (λ, η) of each arc, a lower bound on the bracket, and w.
LEVEL, PULL, VARIABLES = 4, 5, 7


@tight_kernel
def lay_out(block: Record, burgers: Array, edge: Array, node: Array, sectors: Array) -> None:
    """Describe the sectors of a node, for the first boundary of the block."""
    for j in range(len(node)):
        sector = sectors[j]
        angle = math.atan2(block.t[j, 1, 0], block.t[j, 0, 0])
        x, y = math.cos(angle), math.sin(angle)
        sector.axes[0, 0], sector.axes[0, 1], sector.axes[1, 0], sector.axes[1, 1] = x, y, -y, x
        for k in range(2):
            for n in range(6):
                sector.pull[k, n] = sector.axes[k, n // 3] * burgers[j, n % 3]
            sector.radius[k] = r = node[j, INNER + k]
            sector.top[k] = capped_energy(block, 0, j, edge[j], -r * y, r * x)
            sector.dip[k] = sector.top[k] - capped_energy(block, 0, j, edge[j], r * x, r * y)
        middle = 0.5 * (node[j, FIRST_ANGLE] + node[j, LAST_ANGLE])
        sector.middle[0], sector.middle[1] = math.cos(middle), math.sin(middle)
        sector.cosine = math.cos(node[j, LAST_ANGLE] - middle)


@inline_kernel
def on_arc(sector: Record, k: int, dual: Array) -> tuple[float, float, float]:
    """The bound on arc k, and the (c, s) at which the completed squares vanish."""
    lam, eta = dual[2 * k], dual[2 * k + 1]
    p = sector.radius[k] * dual[PULL] + eta * sector.middle[0]
    q = sector.radius[k] * dual[PULL + 1] + eta * sector.middle[1]
    c, s = 0.5 * p / (lam - sector.dip[k]), 0.5 * q / lam
    return sector.top[k] + eta * sector.cosine - lam - 0.5 * (p * c + q * s), c, s


@inline_kernel
def set_pulls(sectors: Array, multiplier: Array, duals: Array) -> None:
    """Put each w_j among the dual variables."""
    for j in range(len(sectors)):
        for k in range(2):
            duals[j, PULL + k] = 0.0
            for n in range(6):
                duals[j, PULL + k] += sectors[j].pull[k, n] * multiplier[n]


@tight_kernel
def safe_bound(
    sectors: Array, edge: Array, target: Array, multiplier: Array, duals: Array
) -> float:
    """The bound for these dual variables, less an allowance for rounding."""
    bound = size = 0.0
    for n in range(6):
        bound += multiplier[n] * target[n]
        size += abs(multiplier[n])
    errors = size  # no entry of C exceeds 1
    for j in range(len(sectors)):
        sector, dual = sectors[j], duals[j]
        least = math.inf
        for k in range(2):
            lam, eta, value = dual[2 * k], dual[2 * k + 1], on_arc(sector, k, dual)[0]
            if not (eta >= 0.0 and lam > max(sector.dip[k], 0.0) and math.isfinite(value)):
                return -math.inf
            least = min(least, value)
            errors += sector.top[k] + abs(sector.dip[k]) + lam + eta + abs(value)
        bound += least
        errors += sector.radius[1] * math.sqrt(edge[j]) * size
    return bound - ROUNDING * errors
