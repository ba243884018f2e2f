"""A barrier method that looks for the dual variables with the highest bound.

For falling μ it maximises

    (W : C + Σ level_j) / μ + Σ_arcs ln(slack · (λ - dip) · λ · η) - penalties,

where the slack is the arc's bound less its array's level. Small penalties on |W|² and η keep them
from running off in a node that only touches Frank's formula, or has a very thin sector. At the
maximum, μ / slack are the weights with which the arcs mix to a relaxed structure. Nothing here
needs to be accurate for the bound to hold.
"""

import math
from typing import NamedTuple

import numpy as np

from lagb._compile import inline_kernel, tight_kernel
from lagb._types import Array
from lagb.solvers.certificate.arcs import (
    LEVEL,
    PULL,
    SECTOR,
    VARIABLES,
    on_arc,
    safe_bound,
    set_pulls,
)
from lagb.solvers.certificate.elimination import eliminate, substitute
from lagb.solvers.exact.block import Record

_MAX_STEPS = 100
_FIRST_WEIGHT = 3e-3
_SHRINK = 0.15
_CENTRED = 0.3
#: The search ends short of pruning once μ is this fraction of the distance still to go.
_SETTLED = 0.004
#: The penalties on |W|²/2 and on η, in units of the energy.
_RIDGE, _TOLL = 0.1, 1e-3


class Dual(NamedTuple):
    """Work space. ``multiplier`` is the flattened W; ``duals`` has one row an array."""

    sectors: Array
    target: Array
    multiplier: Array
    duals: Array
    multiplier_step: Array
    dual_steps: Array
    systems: Array
    reduced: Array
    factors: Array


def dual_space(count: int, target: Array) -> Dual:
    """Work space for ``count`` Burgers vectors and this C."""
    return Dual(
        sectors=np.zeros(count, SECTOR),
        target=target.ravel().copy(),
        multiplier=np.zeros(6),
        duals=np.zeros((count, VARIABLES)),
        multiplier_step=np.zeros(6),
        dual_steps=np.zeros((count, VARIABLES)),
        systems=np.zeros((count, VARIABLES, VARIABLES + 1)),
        reduced=np.zeros((6, 7)),
        factors=np.zeros((3, VARIABLES)),
    )


@inline_kernel
def slack(sector: Record, k: int, dual: Array) -> float:
    """How far the bound on arc k lies above the array's level."""
    return float(on_arc(sector, k, dual)[0] - dual[LEVEL])


@tight_kernel
def _objective(space: Dual, weight: float, scale: float) -> float:
    linear = barrier = 0.0
    for n in range(6):
        linear += space.multiplier[n] * space.target[n]
        barrier -= 0.5 * _RIDGE * (space.multiplier[n] / scale) ** 2
    for j in range(len(space.sectors)):
        sector, dual, product = space.sectors[j], space.duals[j], 1.0
        linear += dual[LEVEL]
        for k in range(2):
            lam, eta, room = dual[2 * k], dual[2 * k + 1], slack(sector, k, dual)
            if not (lam > max(sector.dip[k], 0.0) and eta > 0.0 and room > 0.0):
                return -math.inf
            barrier -= _TOLL * eta / scale
            product *= room * (lam - sector.dip[k]) * lam * eta
        barrier += math.log(product)
    return linear / weight + barrier


@inline_kernel
def _add_arc(sector: Record, k: int, dual: Array, system: Array, factors: Array) -> None:
    """The arc's share of [-Hessian | gradient]: three outer products and a diagonal."""
    lam, eta, r, above = 2 * k, 2 * k + 1, sector.radius[k], dual[2 * k] - sector.dip[k]
    value, c, s = on_arc(sector, k, dual)
    room = value - dual[LEVEL]
    slope, first, second = factors[0], factors[1], factors[2]
    slope[lam], slope[LEVEL] = c * c + s * s - 1.0, -1.0
    slope[eta] = sector.cosine - c * sector.middle[0] - s * sector.middle[1]
    slope[PULL], slope[PULL + 1] = -r * c, -r * s
    first[lam], first[eta], first[PULL] = -2.0 * c, sector.middle[0], r
    second[lam], second[eta], second[PULL + 1] = -2.0 * s, sector.middle[1], r
    weights = (1.0 / (room * room), 0.5 / (above * room), 0.5 / (dual[lam] * room))
    for m in (lam, eta, LEVEL, PULL, PULL + 1):
        system[m, VARIABLES] += slope[m] / room
        x, y, z = weights[0] * slope[m], weights[1] * first[m], weights[2] * second[m]
        for n in (lam, eta, LEVEL, PULL, PULL + 1):
            system[m, n] += x * slope[n] + y * first[n] + z * second[n]
    for n, distance in ((lam, above), (lam, dual[lam]), (eta, dual[eta])):
        system[n, VARIABLES] += 1.0 / distance
        system[n, n] += 1.0 / (distance * distance)


@tight_kernel
def _newton_step(space: Dual, weight: float, scale: float) -> float:
    """Find the step, and return the squared Newton decrement; NaN if rounding has won."""
    reduced, ridge, decrement = space.reduced, _RIDGE / (scale * scale), 0.0
    for m in range(6):
        reduced[m, 6] = space.target[m] / weight - ridge * space.multiplier[m]
        for n in range(6):
            reduced[m, n] = ridge if m == n else 0.0
    for j in range(len(space.sectors)):
        sector, system = space.sectors[j], space.systems[j]
        for m in range(VARIABLES):
            for n in range(VARIABLES + 1):
                system[m, n] = 0.0
        system[LEVEL, VARIABLES] = 1.0 / weight
        for k in range(2):
            _add_arc(sector, k, space.duals[j], system, space.factors)
            system[2 * k + 1, VARIABLES] -= _TOLL / scale
        if not eliminate(system, PULL):
            return math.nan
        for m in range(PULL):
            decrement += system[m, VARIABLES] ** 2 / system[m, m]
        for m in range(6):
            for k in range(2):
                row, share = system[PULL + k], sector.pull[k, m]
                reduced[m, 6] += share * row[VARIABLES]
                for n in range(6):
                    reduced[m, n] += share * (
                        row[PULL] * sector.pull[0, n] + row[PULL + 1] * sector.pull[1, n]
                    )
    if not eliminate(reduced, 6):
        return math.nan
    for m in range(6):
        decrement += reduced[m, 6] ** 2 / reduced[m, m]
    substitute(reduced, 6, space.multiplier_step)
    set_pulls(space.sectors, space.multiplier_step, space.dual_steps)
    for j in range(len(space.sectors)):
        substitute(space.systems[j], PULL, space.dual_steps[j])
    return decrement


@tight_kernel
def _advance(space: Dual, length: float) -> None:
    for n in range(6):
        space.multiplier[n] += length * space.multiplier_step[n]
    for j in range(len(space.sectors)):
        for n in range(PULL):
            space.duals[j, n] += length * space.dual_steps[j, n]
    set_pulls(space.sectors, space.multiplier, space.duals)


@inline_kernel
def _start(space: Dual, weight: float) -> None:
    set_pulls(space.sectors, space.multiplier, space.duals)
    for j in range(len(space.sectors)):
        sector, dual = space.sectors[j], space.duals[j]
        pull = math.hypot(dual[PULL], dual[PULL + 1])
        for k in range(2):
            dual[2 * k] = max(sector.dip[k], 0.0) + 0.5 * sector.radius[k] * pull + weight
            dual[2 * k + 1] = weight
        dual[LEVEL] = min(on_arc(sector, 0, dual)[0], on_arc(sector, 1, dual)[0]) - weight


@tight_kernel
def raise_bound(space: Dual, edge: Array, enough: float) -> tuple[float, float]:
    """The best bound found from the multiplier in ``space``, and the last μ.

    The search ends when the bound is ``enough``, or clearly will not be.
    """
    weight, best = _FIRST_WEIGHT * enough, -math.inf
    _start(space, weight)
    for _ in range(_MAX_STEPS):
        bound = safe_bound(space.sectors, edge, space.target, space.multiplier, space.duals)
        best = max(best, bound)
        if best >= enough:
            break
        decrement = _newton_step(space, weight, enough)
        if decrement < _CENTRED:
            if weight <= _SETTLED * (enough - best):
                break
            weight *= _SHRINK
            decrement = _newton_step(space, weight, enough)
        if not decrement > 0.0:
            break
        before, length = _objective(space, weight, enough), 1.0
        _advance(space, length)
        while (
            not _objective(space, weight, enough) >= before + 0.1 * length * decrement
            and length > 1e-6
        ):
            length *= 0.5
            _advance(space, -length)
    return best, weight
