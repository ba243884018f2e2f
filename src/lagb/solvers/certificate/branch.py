"""Best-first branch and bound over sectors of annuli, one for each array."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from lagb._types import Array
from lagb.solvers.certificate.arcs import OUTER, lay_out
from lagb.solvers.certificate.barrier import Dual, dual_space
from lagb.solvers.certificate.nodes import examine
from lagb.solvers.certificate.polish import polish
from lagb.solvers.exact.search import Workspace
from lagb.solvers.exact.subsets import Subsets

#: Covers the relative error of the logarithm, of the screening and of the change of units.
_POSING = 1e-10
#: In a relaxed structure, an array below this many times μ counts as absent.
_NOISE = 10.0


class Outcome(NamedTuple):
    """``ratio`` is the lower bound over the lowest energy found.

    If no structure was found, it is 1 once there is proved to be none, and otherwise 0.
    """

    ratio: float
    nodes: int


def _root(space: Workspace, subsets: Subsets, dual: Dual) -> tuple[Array, float]:
    """A node that holds every structure up to the lowest known, and an energy above all of them."""
    block, sectors = space.block[0], dual.sectors
    node = np.tile([0.0, min(2**-8, block["cap"][0]), 0.0, math.tau], (len(sectors), 1))
    while True:  # f_j rises along each ray, up to the turnover
        lay_out(block, subsets.burgers, subsets.edge, node, sectors)
        top, dip = sectors["top"][:, 1], sectors["dip"][:, 1]
        cheap = np.minimum(top, top - dip) < 1.01 * block["energy"][0]
        grow = cheap & (node[:, OUTER] < block["cap"][0])
        if not grow.any():
            return node, 1.01 * float(np.maximum(top, top - dip).sum())
        node[grow, OUTER] = np.minimum(1.5 * node[grow, OUTER], block["cap"][0])


def close_gap(space: Workspace, subsets: Subsets, gap: float, max_nodes: int) -> Outcome:
    """Bound the first boundary of the block, and enter there any lower structure that turns up."""
    block, count = space.block[0], len(subsets.burgers)
    dual = dual_space(count, block["target"][..., 0])
    root, ceiling = _root(space, subsets, dual)
    lowest, relaxed = min(float(block["energy"][0]), ceiling), np.zeros((count, 2))

    order = itertools.count()
    waiting = [(0.0, next(order), root, np.zeros(6))]
    nodes, pruned, share = 0, math.inf, 1 - gap + 2 * _POSING
    while waiting and waiting[0][0] < share * lowest and nodes < max_nodes:
        inherited, _, node, dual.multiplier[:] = heapq.heappop(waiting)
        nodes += 1
        bound, weight, j, column, point = examine(
            space.block, subsets, dual, node, share * lowest, relaxed
        )
        if bound >= share * lowest:
            pruned = min(pruned, bound)
            continue
        lowest = min(lowest, polish(space, subsets, relaxed, _NOISE * weight))
        multiplier = np.nan_to_num(dual.multiplier)
        for end in (column, column + 1):
            child = node.copy()
            child[j, end] = point
            heapq.heappush(waiting, (max(bound, inherited), next(order), child, multiplier))

    bound = min(pruned, lowest, waiting[0][0] if waiting else math.inf)
    if lowest == ceiling:
        return Outcome(float(bound >= share * ceiling), nodes)
    return Outcome((1 - _POSING) * bound / lowest, nodes)
