"""The work on one node: bound it, look for a lower structure in it, and choose where to split."""

import math

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.certificate.arcs import FIRST_ANGLE, INNER, lay_out, on_arc
from lagb.solvers.certificate.barrier import Dual, raise_bound, slack
from lagb.solvers.exact.block import Record, capped_energy
from lagb.solvers.exact.subsets import Subsets

#: A split leaves each child at least this fraction of the interval.
_LEAST_SHARE = 0.1
#: Mixing directions on an arc gains only part of the dip, as the relaxed array is then shorter.
_MIXING = 0.3


@inline_kernel
def _split_point(node: Array, j: int, column: int, relaxed: float, best: float) -> float:
    """Near the relaxed structure; at the best one if that is close, where the bound is exact."""
    low, high = node[j, column], node[j, column + 1]
    margin = _LEAST_SHARE * (high - low)
    if low + 1e-3 * margin < best < high - 1e-3 * margin and abs(best - relaxed) < 2.0 * margin:
        return best
    return float(min(high - margin, max(low + margin, relaxed)))


@inline_kernel
def _angle_from(first: float, c: float, s: float) -> float:
    return first + (math.atan2(s, c) - first) % math.tau


@tight_kernel
def _relax(
    block: Record, edge: Array, space: Dual, node: Array, u: Array
) -> tuple[int, int, float]:
    """Put the relaxed structure in ``u``, and split the array whose energy it most understates."""
    worst, split = -math.inf, (0, INNER, 0.0)
    for j in range(len(node)):
        sector, dual = space.sectors[j], space.duals[j]
        inner, outer = slack(sector, 0, dual), slack(sector, 1, dual)
        c = s = radius = chord = mixing = 0.0
        for k in range(2):
            share, r = (inner if k else outer) / (inner + outer), sector.radius[k]
            _, c_k, s_k = on_arc(sector, k, dual)
            c, s, radius = c + share * r * c_k, s + share * r * s_k, radius + share * r
            chord += share * sector.top[k]
            mixing += share * abs(sector.dip[k]) * (1.0 - c_k * c_k - s_k * s_k)
        axes = sector.axes
        u[j, 0], u[j, 1] = c * axes[0, 0] + s * axes[1, 0], c * axes[0, 1] + s * axes[1, 1]
        sag = capped_energy(block, 0, j, edge[j], radius * axes[1, 0], radius * axes[1, 1]) - chord
        mixing *= _MIXING

        x, y = block.u[j, 0, 0], block.u[j, 1, 0]
        if sag > worst:
            worst, split = sag, (j, INNER, _split_point(node, j, INNER, radius, math.hypot(x, y)))
        if mixing > worst:
            first = node[j, FIRST_ANGLE]
            best = _angle_from(
                first, x * axes[0, 0] + y * axes[0, 1], x * axes[1, 0] + y * axes[1, 1]
            )
            point = _split_point(node, j, FIRST_ANGLE, _angle_from(first, c, s), best)
            worst, split = mixing, (j, FIRST_ANGLE, point)
    return split


@tight_kernel
def examine(
    blocks: Array, subsets: Subsets, space: Dual, node: Array, enough: float, u: Array
) -> tuple[float, float, int, int, float]:
    """The node's bound, the noise in its relaxed structure ``u``, and a split.

    The split is an array, the column of the lower end of its interval, and a point within that.
    """
    lay_out(blocks[0], subsets.burgers, subsets.edge, node, space.sectors)
    bound, weight = raise_bound(space, subsets.edge, enough)
    j, column, point = _relax(blocks[0], subsets.edge, space, node, u)
    return bound, weight, j, column, point
