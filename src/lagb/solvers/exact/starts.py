"""Where the descents on a subset start.

Every boundary starts from the subset's least-norm structure, smoothed on the scale of its arrays.
A vertex with a much sparser array is one of a cluster, too fine for that descent to see. If the
sparse arrays cost enough for the cluster to hold the lowest structure, it gets a start of its own.
"""

import math

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import Record, along
from lagb.solvers.exact.continuation import descend, enter
from lagb.solvers.exact.newton import WIDTH
from lagb.solvers.exact.subsets import Subsets
from lagb.solvers.exact.vertices import LOWER, NEGLIGIBLE

#: The first √ε, relative to the densest array at the centre or to the sparse array of a cluster.
_CENTRE_WIDTH = 0.25
_CLUSTER_WIDTH = 0.5
#: A vertex's array is sparse below this fraction of its densest.
_SPARSE = 0.2
#: An array's concavity grows as 1/|u|, and only the line tension of the others, about ln/|u|, can
#: balance it. So it has vanished below this fraction of (the least |u| of any vertex) / ln.
_FLOOR = 0.3

#: A start in a cluster: the boundary, the basis, and the sparse array's term.
CLUSTER = np.dtype([(name, int) for name in ("owner", "basis", "term")], align=True)


@tight_kernel
def find_clusters(
    block: Record, count: int, subsets: Subsets, terms: Array, vertices: Array, clusters: Array
) -> int:
    """Fill in ``clusters``, and return their number."""
    found = 0
    for b in range(len(vertices)):
        vertex, members = vertices[b], subsets.terms[b]
        for t in members:
            term = terms[t]
            for i in range(count):
                if term.density[i] < _SPARSE * vertex.densest[i]:
                    rest = 0.0
                    for other in members:
                        if terms[other].density[i] > term.density[i]:
                            rest += terms[other].energy[i]
                    if term.density[i] > 0.0 and rest < LOWER * block.energy[i]:
                        cluster = clusters[found]
                        cluster.owner, cluster.basis, cluster.term = i, b, t
                        found += 1
    return found


@inline_kernel
def _set_limits(
    block: Record, count: int, subsets: Subsets, subset: Record, terms: Array, limits: Array
) -> None:
    """Each boundary's floor, and the energy of the moving arrays that would tie with its lowest."""
    floor, goal = limits[0], limits[1]
    for i in range(count):
        floor[i], goal[i] = 1.0, block.energy[i]
    charged = subset.moving_mask
    for b in range(len(subsets.terms)):
        if subsets.table[b].mask & ~subset.mask == 0:
            for t in subsets.terms[b]:
                term, bit = terms[t], 1 << subsets.term_array[t]
                if subset.moving_mask & bit:
                    for i in range(count):
                        floor[i] = min(floor[i], term.density[i] if term.density[i] else 1.0)
                elif not charged & bit:
                    charged |= bit
                    for i in range(count):
                        goal[i] -= term.energy[i]
    for i in range(count):
        floor[i] *= _FLOOR / max(block.log_unit[i] + 1.0, 1.0)


@inline_kernel
def _at_centres(block: Record, count: int, subset: Record, lanes: Record, limits: Array) -> None:
    for i in range(count):
        enter(block, i, lanes, i, subset)
    for i in range(count):
        lanes.floor[i], lanes.goal[i], lanes.width[i] = limits[0, i], limits[1, i], NEGLIGIBLE**2
    for a in range(subset.moving):
        dual = subset.dual[a]
        for i in range(count):
            x, y = along(block, i, dual)
            lanes.x[a, i], lanes.y[a, i] = x, y
            lanes.width[i] = max(lanes.width[i], x * x + y * y)
    for i in range(count):
        lanes.width[i] = _CENTRE_WIDTH * math.sqrt(lanes.width[i])


@tight_kernel
def search_subset(
    block: Record,
    count: int,
    subsets: Subsets,
    subset: Record,
    terms: Array,
    clusters: Array,
    lanes: Record,
    limits: Array,
) -> int:
    """Descend from every start on the subset, for each of the block's ``count`` boundaries."""
    _set_limits(block, count, subsets, subset, terms, limits)
    _at_centres(block, count, subset, lanes, limits)
    lane = count
    work = 0
    for cluster in clusters:
        within = subsets.table[cluster.basis].mask & ~subset.mask == 0
        if within and subset.moving_mask >> subsets.term_array[cluster.term] & 1:
            if lane == WIDTH:
                work += descend(block, lanes, lane, subsets, subset, 0.0)
                lane = 0
            i = cluster.owner
            enter(block, i, lanes, lane, subset)
            lanes.floor[lane], lanes.goal[lane] = limits[0, i], limits[1, i]
            lanes.width[lane] = _CLUSTER_WIDTH * terms[cluster.term].density[i]
            for a in range(subset.moving):
                lanes.x[a, lane] = lanes.y[a, lane] = 0.0
                for t in subsets.terms[cluster.basis]:
                    if subsets.term_array[t] == subset.array[a]:
                        lanes.x[a, lane], lanes.y[a, lane] = terms[t].x[i], terms[t].y[i]
            lane += 1
    return work + descend(block, lanes, lane, subsets, subset, 0.0)
