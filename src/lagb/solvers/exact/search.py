"""The search over all subsets, for many boundaries at once."""

import math
from typing import NamedTuple

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import BLOCK, SIZE, Constants, Record, along, pose
from lagb.solvers.exact.newton import LANES
from lagb.solvers.exact.starts import SEED, find_seeds, search_subset
from lagb.solvers.exact.subsets import Subsets
from lagb.solvers.exact.vertices import TERM, VERTEX, lowest_vertices, measure_vertices

_FRANK_TOLERANCE = 1e-9


class Workspace(NamedTuple):
    """All the memory that the search uses; each thread needs its own."""

    block: Array
    lanes: Array
    terms: Array
    vertices: Array
    seeds: Array


def workspace(subsets: Subsets) -> Workspace:
    """Memory for these tables."""
    return Workspace(
        np.zeros(1, BLOCK),
        np.zeros(1, LANES),
        np.zeros(len(subsets.term_array), TERM),
        np.zeros(len(subsets.terms), VERTEX),
        np.zeros(SIZE * subsets.terms.size, SEED),
    )


class Found(NamedTuple):
    """The results, one entry a boundary.

    Attributes:
        energy: the least reduced energy; NaN if Frank's formula has no solution, and infinite if
            every structure found is denser than the turnover.
        arrays: the number of arrays present.
        doubtful: whether a lower structure may have arrays at the turnover itself, where this
            search does not look.
        gradients: each u_j in the cube frame, shape (N, J, 3); not filled in if it has no rows.
    """

    energy: Array
    arrays: Array
    doubtful: Array
    gradients: Array


@inline_kernel
def _screen(block: Record, count: int, screening: float, vertices: Array) -> None:
    """Move the logarithm of each boundary by the screening; see docs/model.md."""
    for i in range(count):
        total = math.inf
        for vertex in vertices:
            total = min(total, vertex.total[i])
        if total > 0.0:
            network = max(block.log_unit[i] - math.log(total), 0.0)
            block.log_unit[i] += screening / (1.0 - screening) * network


@tight_kernel
def report(
    block: Record, i: int, subsets: Subsets, constants: Constants, found: Found, row: int
) -> None:
    """Write the lowest structure of the block's boundary i to a row of the results."""
    angle, e = block.angle[i], block.frame
    found.energy[row] = (1.0 - constants.screening) * angle * block.energy[i]
    found.doubtful[row] = block.beyond[i] < block.energy[i]
    for c in range(3):
        x, y = along(block, i, subsets.outside[c])
        if abs(x) + abs(y) > _FRANK_TOLERANCE:
            found.energy[row], found.doubtful[row] = math.nan, False
    found.arrays[row] = 0
    for j in range(len(subsets.burgers)):
        x, y = block.u[j, 0, i], block.u[j, 1, i]
        found.arrays[row] += (x != 0.0) | (y != 0.0)
        for c in range(3 if len(found.gradients) else 0):
            found.gradients[row, j, c] = angle * (x * e[0, c, i] + y * e[1, c, i]) + 0.0


@tight_kernel
def search(
    axes: Array,
    normals: Array,
    angles: Array,
    subsets: Subsets,
    constants: Constants,
    space: Workspace,
    found: Found,
) -> None:
    """Fill in ``found`` for boundaries with finite, non-zero vectors and angles in radians.

    The last block stays in ``space``.
    """
    block, lanes, terms, vertices = space.block[0], space.lanes[0], space.terms, space.vertices
    for start in range(0, len(angles), SIZE):
        stop = min(start + SIZE, len(angles))
        count = stop - start
        pose(block, subsets, constants, axes[start:stop], normals[start:stop], angles[start:stop])
        measure_vertices(block, count, subsets, terms, vertices)
        if constants.screening:
            _screen(block, count, constants.screening, vertices)
        lowest_vertices(block, count, subsets, terms, vertices)
        seeds = space.seeds[: find_seeds(block, count, subsets, terms, vertices, space.seeds)]
        for s in range(len(vertices), subsets.searched):
            search_subset(block, count, subsets, subsets.table[s], terms, seeds, lanes)
        for i in range(count):
            report(block, i, subsets, constants, found, start + i)
