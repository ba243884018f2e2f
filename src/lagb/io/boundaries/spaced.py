"""The rows of a table whose cells are set apart by white space, with comments after ``#``."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lagb.io.boundaries.cells import Grid, grid_table, tables_from_rows


def _tables(blocks: Iterable[str], width: int) -> Iterator[pa.Table]:
    for block in blocks:
        lines = pc.ascii_trim_whitespace(pc.split_pattern(pa.array([block]), "\n").flatten())
        lines = lines.filter(pc.and_not(pc.not_equal(lines, ""), pc.starts_with(lines, "#")))
        rows = pc.ascii_split_whitespace(lines)
        if pc.all(pc.equal(pc.list_value_length(rows), width)).as_py():
            cells = rows.flatten()
            yield grid_table([cells.take(np.arange(i, len(cells), width)) for i in range(width)])
        else:
            yield from tables_from_rows(rows.to_pylist(), width, {width})


def spaced_grid(header: list[str], blocks: Iterable[str]) -> Grid:
    return Grid(header, _tables(blocks, len(header)), " ")
