"""Symmetric Gaussian elimination that can stop part of the way, on small dense matrices."""

from lagb._compile import tight_kernel
from lagb._types import Array


@tight_kernel
def eliminate(system: Array, count: int) -> bool:
    """Eliminate the first ``count`` unknowns of [A | b] in place; False unless A is positive.

    The remaining rows then hold the Schur complement and its right-hand side.
    """
    for k in range(count):
        if not system[k, k] > 0.0:
            return False
        for i in range(k + 1, len(system)):
            factor = system[i, k] / system[k, k]
            for j in range(k + 1, len(system) + 1 if factor else 0):
                system[i, j] -= factor * system[k, j]
    return True


@tight_kernel
def substitute(system: Array, count: int, solution: Array) -> None:
    """Complete a solution whose entries after the first ``count`` are known."""
    for k in range(count - 1, -1, -1):
        total = system[k, len(system)]
        for j in range(k + 1, len(system)):
            total -= system[k, j] * solution[j]
        solution[k] = total / system[k, k]
