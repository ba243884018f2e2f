"""The linear algebra of a set of Burgers vectors, done once for all boundaries.

Only subsets that span the whole set are listed; a smaller one appears among them with some arrays
at zero. With only the arrays of a *basis* present, Frank's formula fixes the structure, which is
called a *vertex*. A larger subset leaves free arrays.

At a local minimum the Hessian cannot be negative on a feasible direction, but it is negative on
every direction that only rescales the arrays. So no such direction is feasible, and there are at
most as many arrays as equations: twice the rank. Larger subsets matter only at the turnover.
"""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lagb._types import Array
from lagb.crystal.materials import MAX_BURGERS_VECTORS
from lagb.model.frank import rank

_J = MAX_BURGERS_VECTORS
_ROUNDING = 1e-10

#: A subset's ``size`` arrays stand in *slots*: first the ``free`` ones, then the others that move
#: with them, up to ``moving``, then those that Frank's formula fixes. Every structure on the
#: subset is u[slot] = C dual[slot] + Σ_p null[slot, p] x_p.
SUBSET = np.dtype(
    [
        *((name, int) for name in ("mask", "moving_mask", "size", "moving", "free")),
        ("array", int, (_J,)),
        ("dual", float, (_J, 3)),
        ("null", float, (_J, _J)),
    ],
    align=True,
)


class Subsets(NamedTuple):
    """Tables for the compiled search, in the cube frame.

    Attributes:
        burgers: the vectors, shape (J, 3), and ``edge``, their squared lengths.
        outside: the projector off their span; Frank's formula needs C times this to vanish.
        table: the subsets by increasing size, so that the bases come first.
        row_of: the row of ``table`` for each bit mask of arrays, or -1.
        searched: how many of the rows have at most twice as many arrays as the rank.
        terms: for each slot of each basis, a row of the next two tables. Bases share a row where
            they have an array in common and its partners span the same plane.
        term_array: the array j of a term.
        term_dual: the vector m for which that array is u_j = C m.
    """

    burgers: Array
    edge: Array
    outside: Array
    table: Array
    row_of: Array
    searched: int
    terms: Array
    term_array: Array
    term_dual: Array


def subsets_of(burgers: Array) -> Subsets:
    """The tables of these vectors, which are kept for the next call."""
    return _tabulate(tuple(map(tuple, burgers.tolist())))


def _mask(arrays: list[int]) -> int:
    return sum(1 << j for j in arrays)


def _describe(burgers: Array, arrays: list[int], basis: list[int]) -> Array:
    free = [j for j in arrays if j not in basis]
    shares = burgers[free] @ np.linalg.pinv(burgers[basis])
    shares[np.abs(shares) < _ROUNDING] = 0.0
    order = np.argsort(~shares.any(axis=0), kind="stable")
    slots, moving = free + [basis[i] for i in order], len(free) + int(shares.any(axis=0).sum())

    entry = np.zeros((), SUBSET)
    entry["mask"], entry["moving_mask"] = _mask(slots), _mask(slots[:moving])
    entry["size"], entry["moving"], entry["free"] = len(slots), moving, len(free)
    entry["array"][: len(slots)] = slots
    entry["dual"][: len(slots)] = np.linalg.pinv(burgers[slots], rcond=_ROUNDING).T
    entry["null"][: len(slots), : len(free)] = np.vstack([np.eye(len(free)), -shares.T[order]])
    return entry


@lru_cache(maxsize=8)
def _tabulate(vectors: tuple[tuple[float, ...], ...]) -> Subsets:
    burgers, count = np.array(vectors), len(vectors)
    span = rank(burgers)
    subsets = [list(c) for n in range(span, count + 1) for c in combinations(range(count), n)]
    bases = [s for s in subsets if len(s) == span and rank(burgers[s]) == span]
    # The basis of the greatest volume keeps the shares of the free arrays at most 1.
    bases.sort(key=lambda s: -round(np.linalg.det(burgers[s] @ burgers[s].T), 9))
    masks = np.array(list(map(_mask, bases)))
    table = np.array(
        [
            _describe(burgers, arrays, bases[inside.argmax()])
            for arrays in subsets
            if (inside := (masks & ~_mask(arrays)) == 0).any()
        ]
    )

    vertices = table[: len(bases)]
    rows = np.column_stack(
        [vertices["array"][:, :span].ravel(), vertices["dual"][:, :span].reshape(-1, 3)]
    )
    _, first, terms = np.unique(
        rows.round(13) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    row_of = np.full(1 << count, -1)
    row_of[table["mask"]] = np.arange(len(table))
    directions = np.linalg.svd(burgers)[2][span:]
    return Subsets(
        burgers=burgers,
        edge=(burgers**2).sum(axis=1),
        outside=directions.T @ directions,
        table=table,
        row_of=row_of,
        searched=int((table["size"] <= 2 * span).sum()),
        terms=terms.reshape(len(bases), span),
        term_array=rows[first, 0].astype(int),
        term_dual=rows[first, 1:].copy(),
    )
