"""Descents that follow the minimum on one subset from a smoothed energy down to ε = 0.

At ε = 0 every smaller subset is a local minimum, with a cusp that traps descents which pass close
by. Smoothing fills the cusps in. Each step halves √ε, until either all arrays stand clear of it
and Newton's method finishes at ε = 0, or an array vanishes and leaves a smaller subset, which has
its own descent.
"""

import math

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb.solvers.exact.block import Record, along, capped_energy, stored
from lagb.solvers.exact.newton import newton_step
from lagb.solvers.exact.subsets import Subsets
from lagb.solvers.exact.vertices import LOWER, NEGLIGIBLE

_MAX_STEPS = 120
#: Smoothing ends once every |u_j| is this many times √ε.
_CLEAR = 8.0
#: An array below the lane's floor has vanished, once √ε is under this many floors.
_RESOLVED = 6.0
#: A descent is given up if it would not beat the lowest structure so far even by six times the
#: fall that Newton's method predicts, and twice the energy that smoothing adds. Minima begin to be
#: missed when the second factor is about 1.2.
_SLOPES, _EXCESSES = 3.0, 2.0
_CONVERGED = 1e-12
#: A descent that passes the turnover has not settled, so its energy counts as this much lower.
_UNSETTLED = 0.8

_RUNNING, _DROPPED, _FINISHED = 0, 1, 2


@inline_kernel
def _judge(lanes: Record, count: int, first: bool, last: bool, walled: bool) -> None:
    for i in range(count):
        width, floor, damping = lanes.width[i], lanes.floor[i], lanes.damping[i]
        energy, slope, sparsest = lanes.energy[i], lanes.slope[i], lanes.sparsest[i]
        solved, sharp = lanes.pivot[i] > 0.0, width == 0.0

        vanished = (not first) & (not sparsest > floor * floor) & (width < _RESOLVED * floor)
        trusted = solved & (damping == 0.0) & ((not sharp) | (lanes.change[i] < 0.25))
        at_best = energy + _SLOPES * slope - _EXCESSES * lanes.excess[i]
        hopeless = trusted & (at_best > lanes.goal[i])
        converged = sharp & solved & (-slope <= _CONVERGED * energy)
        escaped = (not walled) & (lanes.densest[i] > lanes.cap[i] * lanes.cap[i])
        verdict = _FINISHED if converged | escaped | last else _RUNNING
        lanes.verdict[i] = _DROPPED if (vanished | hopeless) & (not escaped) else verdict

        troubled = (not solved) | (energy > lanes.previous[i])
        calm = (lanes.length[i] == 1.0) | (not sharp)
        eased = (0.25 * damping if damping > 1.0 else 0.0) if calm else damping
        lanes.damping[i] = stored(max(4.0 * damping, 1.0) if troubled else eased)
        lanes.previous[i] = energy if sharp else math.inf
        narrower = 0.0 if sparsest > (0.5 * _CLEAR * width) ** 2 else 0.5 * width
        lanes.width[i] = stored(narrower if solved else width)


@inline_kernel
def open_offers(block: Record, i: int) -> None:
    """Set the bar for a round of offers, whose winner does not depend on their order.

    An offer must be clearly below what earlier rounds found, so that rounding never adds an array.
    Equal offers are ranked by the number of their lane's start.
    """
    block.bar[i], block.start[i] = LOWER * block.energy[i], -math.inf


@tight_kernel
def offer(block: Record, lanes: Record, lane: int, subsets: Subsets, subset: Record) -> None:
    """Enter a lane's structure in the block, if it passes its boundary's bar."""
    i = lanes.owner[lane]
    energy = densest = 0.0
    for a in range(subset.size):
        j = subset.array[a]
        x, y = lanes.x[a, lane], lanes.y[a, lane]
        if a >= subset.moving:
            x, y = along(block, i, subset.dual[a])
        if (x * x + y * y) * subsets.edge[j] < NEGLIGIBLE * NEGLIGIBLE:
            x = y = 0.0
        lanes.x[a, lane], lanes.y[a, lane] = x, y
        energy += capped_energy(block, i, j, subsets.edge[j], x, y)
        densest = max(densest, math.sqrt(x * x + y * y))
    if densest > block.cap[i]:
        block.beyond[i] = min(block.beyond[i], _UNSETTLED * energy)
    elif (energy, lanes.start[lane]) < (block.bar[i], block.start[i]):
        block.energy[i] = block.bar[i] = energy
        block.start[i] = lanes.start[lane]
        for j in range(len(subsets.burgers)):
            block.u[j, 0, i] = block.u[j, 1, i] = 0.0
        for a in range(subset.size):
            j = subset.array[a]
            block.u[j, 0, i], block.u[j, 1, i] = lanes.x[a, lane], lanes.y[a, lane]


@inline_kernel
def enter(block: Record, first: int, lanes: Record, lane: int, count: int, subset: Record) -> None:
    """Give ``count`` lanes to as many boundaries. The caller sets their u and ``width``."""
    for k in range(count):
        i, to = np.uintp(first + k), np.uintp(lane + k)
        lanes.owner[to], lanes.log_unit[to], lanes.cap[to] = i, block.log_unit[i], block.cap[i]
        lanes.floor[to], lanes.goal[to] = block.floor[i], block.goal[i]
        lanes.damping[to], lanes.previous[to], lanes.start[to] = 0.0, math.inf, 0.0
    for a in range(subset.moving):
        j = subset.array[a]
        for k in range(count):
            i, to = np.uintp(first + k), np.uintp(lane + k)
            lanes.t_x[a, to], lanes.t_y[a, to] = block.t[j, 0, i], block.t[j, 1, i]


@inline_kernel
def _move(lanes: Record, old: int, new: int, slots: int) -> None:
    lanes.owner[new], lanes.log_unit[new] = lanes.owner[old], lanes.log_unit[old]
    lanes.cap[new], lanes.width[new] = lanes.cap[old], lanes.width[old]
    lanes.floor[new], lanes.goal[new] = lanes.floor[old], lanes.goal[old]
    lanes.damping[new], lanes.previous[new] = lanes.damping[old], lanes.previous[old]
    lanes.start[new] = lanes.start[old]
    for a in range(slots):
        lanes.x[a, new], lanes.y[a, new] = lanes.x[a, old], lanes.y[a, old]
        lanes.t_x[a, new], lanes.t_y[a, new] = lanes.t_x[a, old], lanes.t_y[a, old]


@tight_kernel
def descend(
    block: Record, lanes: Record, count: int, subsets: Subsets, subset: Record, stiffness: float
) -> None:
    """Run the first ``count`` lanes to their ends, and offer what they find."""
    for step in range(_MAX_STEPS):
        padded = (count + 7) // 8 * 8  # idle lanes cost less than a scalar remainder
        newton_step(lanes, padded, subset, subsets.edge, block.poisson, stiffness)
        _judge(lanes, count, step == 0, step == _MAX_STEPS - 1, stiffness > 0.0)
        for lane in range(count - 1, -1, -1):
            if lanes.verdict[lane] != _RUNNING:
                if lanes.verdict[lane] == _FINISHED:
                    offer(block, lanes, lane, subsets, subset)
                count -= 1
                if lane < count:
                    _move(lanes, count, lane, subset.moving)
        if not count:
            break
