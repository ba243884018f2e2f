"""From a relaxed structure to a local minimum, which may have arrays at the turnover."""

import math

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import Record, along
from lagb.solvers.exact.continuation import descend, enter, offer, open_offers
from lagb.solvers.exact.search import Workspace
from lagb.solvers.exact.subsets import Subsets

_NEAR_TURNOVER = 0.8
#: The wall at the turnover is stiffened a hundredfold this many times.
_STAGES = 6


@inline_kernel
def _support(subsets: Subsets, u: Array, noise: float) -> Record:
    """The subset of the arrays above the noise, with the next largest ones until they span."""
    mask = 0
    while True:
        largest, chosen = -1.0, -1
        for j in range(len(u)):
            if not mask >> j & 1 and not math.hypot(u[j, 0], u[j, 1]) <= largest:
                largest, chosen = math.hypot(u[j, 0], u[j, 1]), j
        if chosen < 0 or (largest < noise and subsets.row_of[mask] >= 0):
            return subsets.table[subsets.row_of[mask]]
        mask |= 1 << chosen


@tight_kernel
def polish(space: Workspace, subsets: Subsets, u: Array, noise: float) -> float:
    """Descend from ``u``, for the block's first boundary, and return its lowest energy so far."""
    block, lanes, subset = space.block[0], space.lanes[0], _support(subsets, u, noise)
    densest = 0.0
    for a in range(subset.size):
        x, y = along(block, 0, subset.dual[a])
        for other in range(subset.size):  # add the part of u that lies in the null space
            j, share = subset.array[other], 1.0 if other == a else 0.0
            for c in range(3):
                share -= subset.dual[a, c] * subsets.burgers[j, c]
            x, y = x + share * u[j, 0], y + share * u[j, 1]
        lanes.x[a, 0], lanes.y[a, 0] = x, y
        densest = max(densest, math.hypot(x, y))

    block.floor[0], block.goal[0], lanes.width[0], lanes.owner[0] = 0.1 * noise, math.inf, 0.0, 0
    open_offers(block, 0)
    offer(block, lanes, 0, subsets, subset)
    walled = densest > _NEAR_TURNOVER * block.cap[0]
    for stage in range((_STAGES if walled else 1) if subset.free else 0):
        enter(block, 0, lanes, 0, 1, subset)
        descend(block, lanes, 1, subsets, subset, walled * 100.0 ** (stage + 1))
    return float(block.energy[0])
