"""Burgers vectors of the cubic lattices, in the cube frame."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from lagb._types import Array

Vectors = tuple[tuple[float, float, float], ...]

_LARGEST_INDEX = 24


def in_units_of_shortest(vectors: ArrayLike) -> Array:
    """Scale vectors, shape (J, 3), so that the shortest has length 1."""
    rows = np.asarray(vectors, dtype=float)
    scaled: Array = rows / np.linalg.norm(rows, axis=1).min()
    return scaled


def _halved(*rows: tuple[int, int, int]) -> Vectors:
    return tuple((h / 2, k / 2, m / 2) for h, k, m in rows)


#: Each lattice's vectors in units of its lattice parameter.
MILLER = {
    "fcc": _halved((1, -1, 0), (1, 0, -1), (0, -1, 1), (1, 1, 0), (0, -1, -1), (-1, 0, -1)),
    "bcc": _halved((1, 1, 1), (-1, 1, 1), (1, -1, 1), (1, 1, -1), (2, 0, 0), (0, 2, 0), (0, 0, 2)),
}

#: The six ½<110>, in b. The first three lie in the (111) plane.
FCC = in_units_of_shortest(MILLER["fcc"])

#: The four ½<111>, of length b, and the three <100>.
BCC = in_units_of_shortest(MILLER["bcc"])

BURGERS = {"fcc": FCC, "bcc": BCC}


def miller(vector: Sequence[float]) -> str:
    """A vector in Miller notation, or in decimals if its components are not small fractions.

    >>> miller((0.5, -0.5, 0)), miller((2, 0, 0)), miller((0.5, 0.866, 0))
    ('1/2[1 -1 0]', '2[1 0 0]', '[0.5 0.866 0]')
    """
    parts = [Fraction(x).limit_denominator(_LARGEST_INDEX) for x in vector]
    if not any(parts) or any(abs(p - x) > 1e-6 for p, x in zip(parts, vector, strict=True)):
        return f"[{' '.join(f'{x + 0.0:.4g}' for x in vector)}]"
    factor = Fraction(
        math.gcd(*(p.numerator for p in parts)), math.lcm(*(p.denominator for p in parts))
    )
    return f"{'' if factor == 1 else factor}[{' '.join(str(p / factor) for p in parts)}]"


def direction(vector: Sequence[float]) -> str:
    """A direction by its smallest whole indices, or as a unit vector if it has no small ones.

    >>> direction((0.3, 0.3, -0.6)), direction((1, 0.7071, 0))
    ('[1 1 -2]', '[0.816 0.577 0.000]')
    """
    scaled = np.divide(vector, np.abs(vector).max())
    for largest in range(1, _LARGEST_INDEX + 1):
        indices = (largest * scaled).round()
        if np.abs(largest * scaled - indices).max() < 1e-6:
            return f"[{' '.join(str(int(index)) for index in indices)}]"
    unit = (scaled / np.linalg.norm(scaled)).round(3) + 0.0
    return f"[{' '.join(f'{x:.3f}' for x in unit)}]"


def plane(normal: Sequence[float]) -> str:
    """A plane by the `direction` of its normal, in round brackets."""
    return f"({direction(normal)[1:-1]})"
