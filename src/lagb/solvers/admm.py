"""Multi-block ADMM with a growing penalty."""

import math

from numpy.typing import ArrayLike

from lagb.model.problem import Problem
from lagb.solvers.blocks import Sweep, sweep
from lagb.solvers.driver import iterate
from lagb.solvers.options import ADMMOptions, Stopping
from lagb.solvers.result import Result


def admm(
    problem: Problem,
    options: ADMMOptions | None = None,
    stopping: Stopping | None = None,
    *,
    start: ArrayLike | None = None,
    multiplier: ArrayLike | None = None,
) -> Result:
    """Run the paper's Algorithm 1, or a variant chosen in ``options``.

    ``start`` (J × 2) and ``multiplier`` (6) default to zero. A converged run has found a stationary
    point; a general boundary can have several.
    """
    options = options or ADMMOptions()
    rule = Sweep(
        newton=options.block_solver == "newton",
        jacobi=options.sweep == "jacobi",
        proximal=options.proximal,
        step=options.step,
        max_steps=options.inner_steps,
        tolerance=options.inner_tolerance,
    )
    return iterate(
        problem,
        lambda u, w, rho: sweep(problem.model, u, w, rho, rule),
        stopping,
        start,
        multiplier,
        rho=options.rho0,
        beta=options.beta,
        rho_max=options.rho_max or math.inf,
    )
