"""Fixed-step gradient descent on all arrays at once, for ALM and the penalty method."""

import numpy as np

from lagb._compile import kernel
from lagb._types import Array
from lagb.model.energy import Model, array_energy
from lagb.solvers.lagrangian import constraint_force, norm, residual


@kernel
def descend(
    model: Model, u: Array, w: Array, rho: float, step: float, max_steps: int, tolerance: float
) -> tuple[int, int]:
    """Move u down L_ρ in place; return the counts of block gradients and Hessians."""
    gradient = np.empty(u.shape)
    gradients = 0
    for _ in range(max_steps):
        r = residual(model, u)
        for j in range(len(u)):
            terms = array_energy(model, j, u[j, 0], u[j, 1])
            force_x, force_y = constraint_force(model, j, w, r, rho)
            gradient[j, 0], gradient[j, 1] = terms[1] + force_x, terms[2] + force_y
        gradients += len(u)
        if not norm(gradient) >= tolerance:
            break
        for j in range(len(u)):
            u[j, 0] -= step * gradient[j, 0]
            u[j, 1] -= step * gradient[j, 1]
    return gradients, 0
