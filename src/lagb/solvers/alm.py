"""The augmented Lagrangian method."""

from numpy.typing import ArrayLike

from lagb.model.problem import Problem
from lagb.solvers.descent import descend
from lagb.solvers.driver import iterate
from lagb.solvers.options import ALMOptions, Stopping
from lagb.solvers.result import Result


def alm(
    problem: Problem,
    options: ALMOptions | None = None,
    stopping: Stopping | None = None,
    *,
    start: ArrayLike | None = None,
    multiplier: ArrayLike | None = None,
) -> Result:
    """Alternate gradient steps on all arrays with multiplier updates, at a constant penalty."""
    options = options or ALMOptions()
    inner = (options.step, options.inner_steps, options.inner_tolerance)
    return iterate(
        problem,
        lambda u, w, rho: descend(problem.model, u, w, rho, *inner),
        stopping,
        start,
        multiplier,
        rho=options.rho,
    )
