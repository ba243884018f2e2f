"""Where the descents on a subset start.

Every boundary starts from the subset's least-norm structure, smoothed on the scale of its arrays.
That descent finds one minimum, and there can be another close to a vertex. So a vertex also seeds
descents, smoothed on the scale of its sparser arrays, if saving a share of their energy would make
it the lowest structure.

These rules are empirical. docs/exact.md says how they were checked; no certificate rests on them.
"""

import math

import numpy as np

from lagb._compile import inline_kernel, spliced_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import Record, along, stored
from lagb.solvers.exact.continuation import descend, enter, open_offers
from lagb.solvers.exact.newton import WIDTH
from lagb.solvers.exact.subsets import Subsets
from lagb.solvers.exact.vertices import LOWER, NEGLIGIBLE

#: The first √ε, relative to the densest array at the centre or to the sparse array of a seed.
_CENTRE_WIDTH = 0.2
_SEED_WIDTH = 0.35
#: An array below this fraction of its vertex's densest marks a cluster of vertices, too fine for
#: the central descent to see. It seeds every subset; any other seeds those with one free array.
_CLUSTERED = 0.2
#: The share that might be saved, in a cluster and elsewhere.
_CLUSTER_SAVING, _SAVING = 0.7, 0.25
#: An array's concavity grows as 1/|u|, and only the line tension of the others, about ln/|u|, can
#: balance it. So it has vanished below this fraction of (the least |u| of any vertex) / ln.
_FLOOR = 0.3

#: The boundary, the basis of the vertex, the term of its sparse array, and whether it is clustered.
SEED = np.dtype([(name, int) for name in ("owner", "basis", "term", "clustered")], align=True)


@tight_kernel
def find_seeds(
    block: Record, count: int, subsets: Subsets, terms: Array, vertices: Array, seeds: Array
) -> int:
    """Fill in ``seeds``, and return their number."""
    found = 0
    for b in range(len(vertices)):
        vertex, members = vertices[b], subsets.terms[b]
        for t in members:
            term = terms[t]
            for i in range(count):
                excess, density = vertex.energy[i] - LOWER * block.energy[i], term.density[i]
                clustered = density < _CLUSTERED * vertex.densest[i]
                saving = _CLUSTER_SAVING if clustered else _SAVING
                if (excess < (1 + clustered) * saving * term.energy[i]) & (density > 0.0):
                    sparser = 0.0
                    for other in members:
                        if terms[other].density[i] < density:
                            sparser += terms[other].energy[i]
                    if (clustered or not sparser) and excess < saving * (term.energy[i] + sparser):
                        seed = seeds[found]
                        seed.owner, seed.basis, seed.term, seed.clustered = i, b, t, clustered
                        found += 1
    return found


@inline_kernel
def _set_limits(block: Record, count: int, subsets: Subsets, subset: Record, terms: Array) -> None:
    """Each boundary's floor, and the energy of the moving arrays that would tie with its lowest."""
    for i in range(count):
        block.floor[i], block.goal[i] = 1.0, block.energy[i]
        open_offers(block, i)
    charged = subset.moving_mask
    for b in range(len(subsets.terms)):
        if subsets.table[b].mask & ~subset.mask == 0:
            for t in subsets.terms[b]:
                term, bit = terms[t], 1 << subsets.term_array[t]
                if subset.moving_mask & bit:
                    for i in range(count):
                        density = term.density[i] if term.density[i] else 1.0
                        block.floor[i] = stored(min(block.floor[i], density))
                elif not charged & bit:
                    charged |= bit
                    for i in range(count):
                        block.goal[i] -= term.energy[i]
    for i in range(count):
        block.floor[i] *= _FLOOR / max(block.log_unit[i] + 1.0, 1.0)


@inline_kernel
def _at_centres(block: Record, count: int, subset: Record, lanes: Record) -> None:
    enter(block, 0, lanes, 0, count, subset)
    for i in range(count):
        lanes.width[i] = NEGLIGIBLE**2
    for a in range(subset.moving):
        dual = subset.dual[a, 0], subset.dual[a, 1], subset.dual[a, 2]
        for i in range(count):
            x, y = along(block, i, dual)
            lanes.x[a, i], lanes.y[a, i] = x, y
            lanes.width[i] = stored(max(lanes.width[i], x * x + y * y))
    for i in range(count):
        lanes.width[i] = _CENTRE_WIDTH * math.sqrt(lanes.width[i])


@inline_kernel
def _at_seed(
    seed: Record, subsets: Subsets, subset: Record, terms: Array, lanes: Record, lane: int
) -> None:
    i = seed.owner
    lanes.start[lane] = 1 + seed.basis * len(terms) + seed.term
    lanes.width[lane] = _SEED_WIDTH * terms[seed.term].density[i]
    for a in range(subset.moving):
        lanes.x[a, lane] = lanes.y[a, lane] = 0.0
        for t in subsets.terms[seed.basis]:
            if subsets.term_array[t] == subset.array[a]:
                lanes.x[a, lane], lanes.y[a, lane] = terms[t].x[i], terms[t].y[i]


@spliced_kernel
def search_subset(
    block: Record,
    count: int,
    subsets: Subsets,
    subset: Record,
    terms: Array,
    seeds: Array,
    lanes: Record,
) -> None:
    """Descend from every start on the subset, for each of the block's ``count`` boundaries."""
    _set_limits(block, count, subsets, subset, terms)
    _at_centres(block, count, subset, lanes)
    lane = count
    for seed in seeds:
        if (
            subsets.table[seed.basis].mask & ~subset.mask == 0
            and subset.moving_mask >> subsets.term_array[seed.term] & 1
            and (seed.clustered or subset.free == 1)
        ):
            if lane == WIDTH:
                descend(block, lanes, lane, subsets, subset, 0.0)
                lane = 0
            enter(block, seed.owner, lanes, lane, 1, subset)
            _at_seed(seed, subsets, subset, terms, lanes, lane)
            lane += 1
    descend(block, lanes, lane, subsets, subset, 0.0)
