"""Local minimisation of the reduced problem, independent of the paper's solvers."""

import numpy as np
from scipy.optimize import minimize

from lagb._types import Array
from lagb.model.reduced import ReducedProblem

_POLISHING_STEPS = 3
_STATIONARY = 1e-6


def local_minimum(reduced: ReducedProblem, start: Array) -> Array | None:
    """Descend from ``start`` by a trust-region Newton method.

    Returns None unless it ends at a strict local minimum with no array past the turnover.
    """
    x, problem = start, reduced.problem

    def in_range(point: Array) -> bool:
        return bool(np.linalg.norm(reduced.structure(point), axis=1).max() <= problem.turnover)

    if reduced.dimension:
        x = minimize(
            lambda point: reduced.derivatives(point)[:2],
            start,
            jac=True,
            hess=lambda point: reduced.derivatives(point)[2],
            method="trust-exact",
            options={
                "initial_trust_radius": problem.angle / 4,
                "max_trust_radius": problem.angle,
                "maxiter": 200,
            },
        ).x
        # The trust region stops when F no longer resolves progress; the gradient still does.
        for _ in range(_POLISHING_STEPS):
            _, gradient, hessian = reduced.derivatives(x)
            if np.linalg.eigvalsh(hessian)[0] <= 0:
                return None
            x = x - np.linalg.solve(hessian, gradient)
        if np.linalg.norm(reduced.derivatives(x)[1]) > _STATIONARY:
            return None
    return x if in_range(x) else None
