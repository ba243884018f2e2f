"""The outer loop that all solvers share: multiplier update, history and stopping rules."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lagb._types import Array
from lagb.model.frank import null_projector
from lagb.model.problem import Problem
from lagb.solvers.lagrangian import measure, residual
from lagb.solvers.options import Stopping
from lagb.solvers.result import History, Result, StopReason

#: Moves u in place, given w and ρ, and returns the block gradients and Hessians that it used.
PrimalUpdate = Callable[[Array, Array, float], tuple[int, int]]

# A feasible run has stalled when, for _STALL_PATIENCE iterations on end, all the progress still
# open to it would change the projected gradient by less than this fraction.
_STALL_FRACTION = 1e-6
_STALL_PATIENCE = 5


def _initial(name: str, given: ArrayLike | None, shape: tuple[int, ...]) -> Array:
    values = np.zeros(shape) if given is None else np.array(given, dtype=float, order="C")
    if values.shape != shape or not np.isfinite(values).all():
        raise ValueError(f"{name} must be finite and have shape {shape}")
    return values


def iterate(
    problem: Problem,
    update: PrimalUpdate,
    stopping: Stopping | None,
    start: ArrayLike | None,
    multiplier: ArrayLike | None,
    *,
    rho: float,
    beta: float = 1.0,
    rho_max: float = math.inf,
    update_multiplier: bool = True,
) -> Result:
    """Alternate ``update``, w += ρ r and ρ *= β until a stopping rule applies."""
    if problem.epsilon == 0:
        raise ValueError("the solvers need a smooth energy: use epsilon > 0")
    stopping = stopping or Stopping()
    model, projector = problem.model, null_projector(problem.burgers)
    u = _initial("start", start, (problem.size, 2))
    w = _initial("multiplier", multiplier, (6,)).reshape(2, 3)
    rows: list[tuple[float, ...]] = [(*measure(model, projector, u, w, rho)[:-1], rho, 0)]
    if not all(map(math.isfinite, rows[0])):
        raise ValueError("the energy overflows at the start: use a smaller start or multiplier")

    # Steps shrink like 1/ρ, so under unbounded growth those to come sum to 1/(β - 1) of the last.
    steps_to_come = float(stopping.max_iterations)
    if beta > 1 and rho_max == math.inf:
        steps_to_come = min(steps_to_come, beta / (beta - 1))

    reason = StopReason.ITERATION_LIMIT
    gradients = hessians = frozen = 0
    previous_slope = math.inf
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(stopping.max_iterations):
            new_u = u.copy()
            new_gradients, new_hessians = update(new_u, w, rho)
            gradients += new_gradients
            hessians += new_hessians
            new_w = w + rho * residual(model, new_u) if update_multiplier else w
            *row, densest = measure(model, projector, new_u, new_w, rho)
            # Past 1/r_g the energy is negative and falls without bound.
            if not (math.isfinite(sum(row)) and densest * problem.core_radius <= 1):
                reason = StopReason.DIVERGED
                break
            u, w = new_u, new_w
            rows.append((*row, rho, gradients))

            _, _, infeasibility, _, stationarity, slope = row
            feasible = infeasibility <= stopping.feasibility
            stuck = abs(slope - previous_slope) * steps_to_come <= _STALL_FRACTION * slope
            frozen = frozen + 1 if feasible and stuck else 0
            previous_slope = slope
            if stationarity <= stopping.stationarity and (feasible or not update_multiplier):
                reason = StopReason.CONVERGED if feasible else StopReason.INFEASIBLE
                if densest > problem.turnover:
                    reason = StopReason.OUT_OF_RANGE
                break
            if frozen >= _STALL_PATIENCE:
                reason = StopReason.STALLED
                break
            rho = min(beta * rho, rho_max)
    return Result(u, w.ravel(), reason, gradients, hessians, History(*np.array(rows).T.copy()))
