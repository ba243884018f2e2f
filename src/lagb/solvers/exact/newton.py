"""One Newton step for many descents on the same subset, each in a *lane*.

Steps stay in the null space of Frank's formula. Each f_j varies on the scale of its own √q_j, and
these can differ by many decades, so steps are damped in the norm Σ |δu_j|² / √q_j and limited
relative to each array. No loop over lanes branches, so all compile to vector instructions.
"""

import math

import numpy as np

from lagb._compile import inline_kernel, spliced_kernel
from lagb._types import Array
from lagb.crystal.materials import MAX_BURGERS_VECTORS
from lagb.model.energy import energy_terms
from lagb.model.logarithm import log
from lagb.solvers.exact.block import SIZE, Record, stored

WIDTH = SIZE + 232
_J = MAX_BURGERS_VECTORS
_MAX_CHANGE = 0.7
#: While ε > 0, this much of the concavity of each f_j along its ray is taken out of the Hessian.
_CONVEXITY = 0.8
#: The wall stands this fraction inside the turnover, so that a stiff one is not crossed.
_CLEARANCE = 1e-10

_GIVEN = ("x", "y", "t_x", "t_y")
_DERIVED = ("root", "per_root", "f", "f_x", "f_y", "f_xx", "f_xy", "f_yy", "d_x", "d_y")
_KEPT = ("log_unit", "cap", "width", "floor", "goal", "damping", "previous", "start")
_MEASURED = ("energy", "excess", "slope", "change", "sparsest", "densest", "pivot", "length")

#: Given: each slot's u as (``x``, ``y``) and its ``t``; ``log_unit`` and ``cap`` as in the block;
#: ``width``, which is √ε; and the ``damping``. A step measures the ``energy`` before it, and
#: the ``excess`` Σ f_j ε/q_j, which is about what smoothing adds to that; the Hessian's least
#: ``pivot``; the ``slope`` along the full step; the greatest squared relative ``change`` of an
#: array; and the ``sparsest`` and ``densest`` |u_j|² after it.
LANES = np.dtype(
    [
        *((name, float, (_J, WIDTH)) for name in _GIVEN + _DERIVED),
        *((name, float, (WIDTH,)) for name in (*_KEPT, *_MEASURED, "factor")),
        *((name, int, (WIDTH,)) for name in ("owner", "verdict")),
        ("step", float, (2 * _J, WIDTH)),
        ("matrix", float, (2 * _J, 2 * _J, WIDTH)),
    ],
    align=True,
)


@inline_kernel
def _evaluate(lanes: Record, count: int, a: int, edge: float, poisson: float) -> None:
    """Short loops overlap more lanes, and the last needs no test for aliasing in one slot's rows.

    The first two leave their results in rows that the last overwrites.
    """
    for i in range(count):
        x, y, width = lanes.x[a, i], lanes.y[a, i], lanes.width[i]
        lanes.root[a, i] = root = math.sqrt(x * x + y * y + width * width)
        lanes.per_root[a, i] = per_root = 1.0 / root
        lanes.f_xx[a, i] = edge * per_root * lanes.damping[i]
        lanes.f_xy[a, i] = per_root * per_root * per_root * (_CONVEXITY * edge if width else 0.0)
    for i in range(count):
        lanes.f[a, i] = lanes.log_unit[i] - log(lanes.root[a, i])
    for i in range(count):
        x, y, t_x, t_y = lanes.x[a, i], lanes.y[a, i], lanes.t_x[a, i], lanes.t_y[a, i]
        shift, radial, logarithm = lanes.f_xx[a, i], lanes.f_xy[a, i], lanes.f[a, i]
        lanes.f[a, i], lanes.f_x[a, i], lanes.f_y[a, i], f_xx, f_xy, f_yy = energy_terms(
            edge, poisson, t_x, t_y, x, y, lanes.root[a, i], lanes.per_root[a, i], logarithm
        )
        lanes.f_xx[a, i] = f_xx + (radial * x * x + shift)
        lanes.f_xy[a, i] = f_xy + radial * x * y
        lanes.f_yy[a, i] = f_yy + (radial * y * y + shift)


@inline_kernel
def _add_wall(lanes: Record, count: int, a: int, stiffness: float) -> None:
    for i in range(count):
        x, y, wall = lanes.x[a, i], lanes.y[a, i], (1.0 - _CLEARANCE) * lanes.cap[i]
        r = math.sqrt(x * x + y * y)
        if r > wall:
            push, bend = stiffness * (r - wall) / r, stiffness * wall / (r * r * r)
            lanes.f[a, i] += 0.5 * stiffness * (r - wall) * (r - wall)
            lanes.f_x[a, i] += push * x
            lanes.f_y[a, i] += push * y
            lanes.f_xx[a, i] += push + bend * x * x
            lanes.f_xy[a, i] += bend * x * y
            lanes.f_yy[a, i] += push + bend * y * y


@inline_kernel
def _assemble(lanes: Record, count: int, subset: Record) -> None:
    """The negative gradient and the lower triangle of the Hessian, in the free arrays."""
    for p in range(subset.free):
        for i in range(count):
            lanes.step[2 * p, i], lanes.step[2 * p + 1, i] = -lanes.f_x[p, i], -lanes.f_y[p, i]
        for a in range(subset.free, subset.moving):
            share = subset.null[a, p]
            for i in range(count if share else 0):
                lanes.step[2 * p, i] -= share * lanes.f_x[a, i]
                lanes.step[2 * p + 1, i] -= share * lanes.f_y[a, i]
        for q in range(p + 1):
            upper, lower = lanes.matrix[2 * p], lanes.matrix[2 * p + 1]
            own = 1.0 if p == q else 0.0
            for i in range(count):
                upper[2 * q, i] = own * lanes.f_xx[p, i]
                lower[2 * q, i] = own * lanes.f_xy[p, i]
                lower[2 * q + 1, i] = own * lanes.f_yy[p, i]
            for a in range(subset.free, subset.moving):
                share = subset.null[a, p] * subset.null[a, q]
                for i in range(count if share else 0):
                    upper[2 * q, i] += share * lanes.f_xx[a, i]
                    lower[2 * q, i] += share * lanes.f_xy[a, i]
                    lower[2 * q + 1, i] += share * lanes.f_yy[a, i]
            for i in range(count if q < p else 0):
                upper[2 * q + 1, i] = lower[2 * q, i]


@inline_kernel
def _subtract(row: Array, first: Array, second: Array, count: int) -> None:
    for i in range(count):
        row[i] -= first[i] * second[i]


@inline_kernel
def _solve(lanes: Record, count: int, size: int) -> None:
    """LDLᵀ in place. The result means something only where the least ``pivot`` is positive."""
    matrix, step = lanes.matrix, lanes.step
    for k in range(size):
        for i in range(count):
            lanes.pivot[i] = stored(min(lanes.pivot[i], matrix[k, k, i]))
            matrix[k, k, i] = inverse = 1.0 / (abs(matrix[k, k, i]) + 1e-100)
            step[k, i] *= inverse
        for m in range(size - 1, k, -1):
            _subtract(step[m], matrix[m, k], step[k], count)
            for i in range(count):
                lanes.factor[i] = matrix[m, k, i] * matrix[k, k, i]
            for n in range(k + 1, m + 1):
                _subtract(matrix[m, n], lanes.factor, matrix[n, k], count)
            for i in range(count):
                matrix[m, k, i] = lanes.factor[i]
    for k in range(size - 2, -1, -1):
        for m in range(k + 1, size):
            _subtract(step[k], matrix[m, k], step[m], count)


@inline_kernel
def _advance(lanes: Record, count: int, subset: Record) -> None:
    for a in range(subset.moving):
        p = a if a < subset.free else 0
        share = subset.null[a, p]
        for i in range(count):
            lanes.d_x[a, i] = share * lanes.step[2 * p, i]
            lanes.d_y[a, i] = share * lanes.step[2 * p + 1, i]
        for p in range(1, subset.free if a >= subset.free else 0):
            share = subset.null[a, p]
            for i in range(count if share else 0):
                lanes.d_x[a, i] += share * lanes.step[2 * p, i]
                lanes.d_y[a, i] += share * lanes.step[2 * p + 1, i]
        for i in range(count):
            d_x, d_y = lanes.d_x[a, i], lanes.d_y[a, i]
            lanes.energy[i] += lanes.f[a, i]
            lanes.excess[i] += lanes.f[a, i] * (lanes.width[i] * lanes.per_root[a, i]) ** 2
            lanes.slope[i] += lanes.f_x[a, i] * d_x + lanes.f_y[a, i] * d_y
            change = (d_x * d_x + d_y * d_y) * lanes.per_root[a, i] ** 2
            lanes.change[i] = stored(max(lanes.change[i], change))
    for i in range(count):
        length = min(1.0, _MAX_CHANGE / math.sqrt(lanes.change[i]))
        lanes.length[i] = length * (lanes.pivot[i] > 0.0)
    for a in range(subset.moving):
        for i in range(count):
            lanes.x[a, i] = x = lanes.x[a, i] + lanes.length[i] * lanes.d_x[a, i]
            lanes.y[a, i] = y = lanes.y[a, i] + lanes.length[i] * lanes.d_y[a, i]
            lanes.sparsest[i] = stored(min(lanes.sparsest[i], x * x + y * y))
            lanes.densest[i] = stored(max(lanes.densest[i], x * x + y * y))


@spliced_kernel
def newton_step(
    lanes: Record, count: int, subset: Record, edge: Array, poisson: float, stiffness: float
) -> None:
    """Step the first ``count`` lanes. A ``stiffness`` puts a quadratic wall at the turnover."""
    for i in range(count):
        lanes.energy[i] = lanes.excess[i] = 0.0
        lanes.slope[i] = lanes.change[i] = lanes.densest[i] = 0.0
        lanes.pivot[i] = lanes.sparsest[i] = math.inf
    for a in range(subset.moving):
        _evaluate(lanes, count, a, edge[subset.array[a]], poisson)
        if stiffness:
            _add_wall(lanes, count, a, stiffness)
    _assemble(lanes, count, subset)
    _solve(lanes, count, 2 * subset.free)
    _advance(lanes, count, subset)
