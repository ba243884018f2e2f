"""Burgers vectors of the cubic lattices, in the cube frame and in units of b."""

import numpy as np
from numpy.typing import ArrayLike

from lagb._types import Array


def in_units_of_shortest(vectors: ArrayLike) -> Array:
    """Scale vectors, shape (J, 3), so that the shortest has length 1."""
    rows = np.asarray(vectors, dtype=float)
    scaled: Array = rows / np.linalg.norm(rows, axis=1).min()
    return scaled


#: The six ½<110>. The first three lie in the (111) plane.
FCC = in_units_of_shortest(
    [(1, -1, 0), (1, 0, -1), (0, -1, 1), (1, 1, 0), (0, -1, -1), (-1, 0, -1)]
)

#: The four ½<111>, of length b, and the three <100>.
BCC = in_units_of_shortest(
    [(1, 1, 1), (-1, 1, 1), (1, -1, 1), (1, 1, -1), (2, 0, 0), (0, 2, 0), (0, 0, 2)]
)

BURGERS = {"fcc": FCC, "bcc": BCC}
