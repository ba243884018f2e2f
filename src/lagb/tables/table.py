"""A table, independent of the format that it is written in."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """``key`` heads the CSV column and ``heading`` the others.

    ``spec`` formats a number, and is empty for text. ``width`` is the share of the line that a
    column of running text takes in LaTeX.
    """

    key: str
    heading: str
    spec: str = ""
    width: float | None = None


@dataclass(frozen=True)
class Table:
    """Rows of values, in which None is an empty cell."""

    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]

    def cells(self) -> list[list[str]]:
        """The rows as text."""
        return [
            [
                "" if value is None else format(value, column.spec)
                for value, column in zip(row, self.columns, strict=True)
            ]
            for row in self.rows
        ]
