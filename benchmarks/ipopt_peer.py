"""The problem posed to IPOPT, as the benchmark's peer and the tests' oracle.

The energy and Frank's formula are written out again from the paper, with cross products, and
differentiated by CasADi. They share nothing with lagb but the problem's data.
"""

from collections.abc import Callable
from typing import Any

import casadi
import numpy as np
from numpy.typing import ArrayLike

from lagb import Problem


def ipopt_solver(problem: Problem) -> Callable[[ArrayLike], tuple[Any, float, Any]]:
    """A function from a start to the solution, its energy and the multiplier."""
    u = casadi.SX.sym("u", 2, problem.size)
    energy, frank = 0, [-np.cross(v, problem.rotation) for v in np.eye(3)[:2]]
    for j, burgers in enumerate(problem.burgers):
        line = casadi.cross(casadi.vertcat(u[:, j], 0), casadi.DM([0, 0, 1]))
        q = casadi.sumsqr(u[:, j]) + problem.epsilon
        factor = burgers @ burgers - problem.poisson * casadi.dot(line, burgers) ** 2 / q
        energy += factor * casadi.sqrt(q) * casadi.log(1 / (problem.core_radius * casadi.sqrt(q)))
        frank = [frank[a] + u[a, j] * casadi.DM(burgers) for a in range(2)]
    solver = casadi.nlpsol(
        "peer",
        "ipopt",
        {"x": casadi.vec(u), "f": energy, "g": casadi.vertcat(*frank)},
        {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-8}},
    )

    def solve(start: ArrayLike) -> tuple[Any, float, Any]:
        x0 = np.broadcast_to(start, (problem.size, 2)).ravel()
        found = solver(x0=x0, lbg=0, ubg=0)
        if not solver.stats()["success"]:
            raise RuntimeError(f"IPOPT failed: {solver.stats()['return_status']}")
        return found["x"].full().reshape(-1, 2), float(found["f"]), found["lam_g"].full().ravel()

    return solve
