"""The structures that Frank's formula fixes outright: one for each basis."""

import math

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.exact.block import SIZE, Record, along, capped_energy, stored
from lagb.solvers.exact.subsets import Subsets

#: An array with less Burgers content than this fraction of θ is rounding noise.
NEGLIGIBLE = 2e-13
#: A structure replaces an earlier one only if its energy is below this multiple.
LOWER = 1.0 - 1e-13

#: One for each of `Subsets.term_dual`: the array's u, |u| and f for each boundary of a block.
TERM = np.dtype([(name, float, (SIZE,)) for name in ("x", "y", "density", "energy")], align=True)
#: One for each basis: the vertex's energy, its greatest |u_j| and the sum of its |u_j|.
VERTEX = np.dtype([(name, float, (SIZE,)) for name in ("energy", "densest", "total")], align=True)


@tight_kernel
def measure_vertices(
    block: Record, count: int, subsets: Subsets, terms: Array, vertices: Array
) -> None:
    """Fill in all but the energies."""
    for t in range(len(terms)):
        term, dual = terms[t], subsets.term_dual[t]
        least = NEGLIGIBLE / math.sqrt(subsets.edge[subsets.term_array[t]])
        for i in range(count):
            x, y = along(block, i, dual)
            density = math.sqrt(x * x + y * y)
            kept = 1.0 if density > least else 0.0
            term.x[i], term.y[i], term.density[i] = kept * x, kept * y, kept * density
    for b in range(len(vertices)):
        vertex = vertices[b]
        for i in range(count):
            vertex.energy[i] = vertex.densest[i] = vertex.total[i] = 0.0
        for t in subsets.terms[b]:
            term = terms[t]
            for i in range(count):
                vertex.densest[i] = stored(max(vertex.densest[i], term.density[i]))
                vertex.total[i] += term.density[i]


@inline_kernel
def _keep(block: Record, i: int, subsets: Subsets, terms: Array, basis: int) -> None:
    for j in range(len(subsets.burgers)):
        block.u[j, 0, i] = block.u[j, 1, i] = 0.0
    for t in subsets.terms[basis]:
        j = subsets.term_array[t]
        block.u[j, 0, i], block.u[j, 1, i] = terms[t].x[i], terms[t].y[i]


@tight_kernel
def lowest_vertices(
    block: Record, count: int, subsets: Subsets, terms: Array, vertices: Array
) -> None:
    """Fill in the energies, and enter each boundary's lowest vertex in the block."""
    for t in range(len(terms)):
        term, j = terms[t], subsets.term_array[t]
        edge = subsets.edge[j]
        for i in range(count):
            term.energy[i] = capped_energy(block, i, j, edge, term.x[i], term.y[i])
    for b in range(len(vertices)):
        vertex = vertices[b]
        for t in subsets.terms[b]:
            term = terms[t]
            for i in range(count):
                vertex.energy[i] += term.energy[i]
    for i in range(count):
        lowest, least, beyond = 0, math.inf, math.inf
        for b in range(len(vertices)):
            energy = vertices[b].energy[i]
            if vertices[b].densest[i] > block.cap[i]:
                beyond = min(beyond, energy)
            elif energy < LOWER * least:
                lowest, least = b, energy
        block.energy[i], block.beyond[i] = least, beyond
        _keep(block, i, subsets, terms, lowest)
