"""The paper's domain for the reduced problem: the box [-θ/b, θ/b]ⁿ."""

import numpy as np

from lagb._types import Array
from lagb.model.reduced import ReducedProblem


def sample_box(reduced: ReducedProblem, count: int, rng: np.random.Generator) -> Array:
    """Uniform points of the box, shape (count, n), in 1/b."""
    return reduced.problem.angle * rng.uniform(-1, 1, (count, reduced.dimension))
