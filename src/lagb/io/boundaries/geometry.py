"""From the numbers of any row form to an axis, a normal and an angle in the median lattice."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lagb._types import Array
from lagb.crystal.orientations import (
    ORTHOGONALITY_TOLERANCE,
    frame_defects,
    from_bunge,
    from_rows,
    median_boundaries,
)
from lagb.io.boundaries.chunks import Chunk, Layout
from lagb.io.boundaries.numbers import Problems
from lagb.io.boundaries.options import FormName

# Just short of two turns, since 4π is how EBSD files mark a point that was not indexed.
MAX_EULER = 4 * np.pi - 1e-3


@dataclass(frozen=True)
class Geometry:
    """What the solver takes. A row with a problem, listed under its index, is all NaN."""

    axes: Array
    normals: Array
    angles_deg: Array
    problems: Problems


class _Rows:
    """The form's numbers, one array a column, and the first problem of each row."""

    def __init__(self, chunk: Chunk) -> None:
        self.names = chunk.layout.columns
        self.values = np.empty((len(self.names), len(chunk)))
        self.problems: Problems = {}
        for index, name in reversed(list(enumerate(self.names))):
            self.values[index], problems = chunk.numbers(name)
            self.problems |= problems

    def refuse(self, wrong: Array, reason: str | Callable[[int], str]) -> None:
        for row in np.flatnonzero(wrong).tolist():
            if row not in self.problems:
                self.problems[row] = reason if isinstance(reason, str) else reason(row)

    def refuse_value(self, column: int, wrong: Array, reason: str) -> None:
        values = self.values[column]
        self.refuse(wrong, lambda row: f"{self.names[column]} is {values[row]:g}, {reason}")

    def vector(self, start: int, needed: Array | bool = True) -> Array:
        """Three columns as rows (N, 3), refused where they are all zero."""
        components, names = self.values[start : start + 3], self.names[start : start + 3]
        zero = np.asarray(needed & ~components.any(axis=0))
        self.refuse(zero, f"{', '.join(names)} make a zero vector")
        return components.T


def _from_axis(rows: _Rows, layout: Layout) -> Sequence[Array]:
    angles = rows.values[0]
    rows.refuse_value(0, angles < 0, "which is negative; reverse the axis instead")
    return rows.vector(1, needed=angles != 0), rows.vector(4), angles


def _from_euler(rows: _Rows, layout: Layout) -> Sequence[Array]:
    angles = rows.values[:6] if layout.radians else np.radians(rows.values[:6])
    reason = f"two turns or more in {'radians' if layout.radians else 'degrees'}"
    for column, values in enumerate(angles):
        rows.refuse_value(column, np.abs(values) > MAX_EULER, reason)
    angles = angles.clip(-MAX_EULER, MAX_EULER)
    return median_boundaries(from_bunge(angles[:3].T), from_bunge(angles[3:].T), rows.vector(6))


def _orientation(rows: _Rows, start: int, name: str) -> Array:
    for row in range(3):
        rows.vector(start + 3 * row)
    matrices = rows.values[start : start + 9].T.reshape(-1, 3, 3)
    cosines, left_handed = frame_defects(matrices)
    skews = np.degrees(np.arcsin(np.minimum(cosines, 1)))
    rows.refuse(
        cosines > ORTHOGONALITY_TOLERANCE,
        lambda row: (
            f"{name} is not orthogonal: two rows are {skews[row]:.3g} deg off a right angle"
        ),
    )
    rows.refuse(left_handed, f"{name} is left-handed; reverse one of its rows")
    return from_rows(matrices)


def _from_matrices(rows: _Rows, layout: Layout) -> Sequence[Array]:
    first, second = _orientation(rows, 0, "P"), _orientation(rows, 9, "Q")
    return median_boundaries(first, second, np.broadcast_to([1.0, 0, 0], (len(first), 3)))


_CONVERTERS = {
    FormName.AXIS: _from_axis,
    FormName.EULER: _from_euler,
    FormName.MATRIX: _from_matrices,
}


def geometry_of(chunk: Chunk) -> Geometry:
    """Orientations are reduced by cubic symmetry; an axis and an angle are taken as given."""
    rows = _Rows(chunk)
    converted = _CONVERTERS[chunk.layout.form](rows, chunk.layout)
    axes, normals, angles = map(np.ascontiguousarray, converted)
    for values in (axes, normals, angles):
        values[list(rows.problems)] = np.nan
    return Geometry(axes, normals, angles, dict(sorted(rows.problems.items())))
