"""The quadratic penalty method."""

from numpy.typing import ArrayLike

from lagb.model.problem import Problem
from lagb.solvers.descent import descend
from lagb.solvers.driver import iterate
from lagb.solvers.options import PenaltyOptions, Stopping
from lagb.solvers.result import Result


def penalty(
    problem: Problem,
    options: PenaltyOptions | None = None,
    stopping: Stopping | None = None,
    *,
    start: ArrayLike | None = None,
) -> Result:
    """Descend Σ f_j + ρ/2 ‖A u - c‖², one gradient step an iteration.

    The residual levels off near ‖w*‖/ρ, so the run stops on stationarity alone and usually
    reports `StopReason.INFEASIBLE`.
    """
    options = options or PenaltyOptions()
    return iterate(
        problem,
        lambda u, w, rho: descend(problem.model, u, w, rho, options.step, 1, 0.0),
        stopping,
        start,
        None,
        rho=options.rho,
        update_multiplier=False,
    )
