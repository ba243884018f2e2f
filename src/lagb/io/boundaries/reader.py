"""Boundary files of any format, chunk by chunk or whole."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from io import BufferedReader
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa

from lagb._types import Array
from lagb.io.boundaries.cells import SAMPLE_ROWS, Grid, without_blank_rows
from lagb.io.boundaries.chunks import Chunk, Layout
from lagb.io.boundaries.forms import EULER, Form, distinct_names, match_form
from lagb.io.boundaries.geometry import Geometry, geometry_of
from lagb.io.boundaries.numbers import Problems, find_decimal_mark
from lagb.io.boundaries.options import DecimalMark, FormName, ReadOptions
from lagb.io.boundaries.text import text_grid

CHUNK_ROWS = 9_600  # a multiple of the solver's block; longer chunks only take more memory
_BYTES_A_ROW = 400  # wider rows make shorter chunks
_FULL_TURN = 2 * np.pi + 0.01  # with room for rounding
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as plain .xlsx or CSV",
    b"\x89HDF": "an HDF5 file; from DREAM.3D, export a GBCD triangles file",
    b"\x1f\x8b": "a gzip file; unpack it first",
}


def _grid(stream: BufferedReader, options: ReadOptions, warn: Callable[[str], None]) -> Grid:
    """The content decides the format, whatever the file is called."""
    start = stream.peek(4)[:4]
    for magic, kind in _UNREAD.items():
        if start.startswith(magic):
            raise ValueError(f"this is {kind}")
    # The two libraries take long to import, and most files need neither.
    if start == b"PK\x03\x04":
        from lagb.io.boundaries.xlsx import xlsx_grid

        return xlsx_grid(stream, options)
    if options.sheet is not None:
        raise ValueError("--sheet is for .xlsx workbooks, and this is not one")
    if start == b"PAR1":
        from lagb.io.boundaries.parquet import parquet_grid

        return parquet_grid(stream)
    grid = text_grid(stream, options, warn)
    size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
    return replace(grid, progress=lambda: stream.tell() / size) if size else grid


def _in_radians(form: Form, options: ReadOptions) -> bool:
    if options.radians and form.name != FormName.EULER:
        raise ValueError(f"--radians is for Euler angles, but the file has the {form.name} form")
    if options.radians and form.unit == "deg":
        raise ValueError("--radians contradicts the file, which says its angles are in degrees")
    return options.radians or form.unit == "rad"


def _decimal_mark(
    table: pa.Table, form: Form, positions: Iterable[int], separator: str
) -> DecimalMark:
    sample = [column.combine_chunks() for column in table[:SAMPLE_ROWS].columns]
    # Spreadsheets separate with semicolons where the decimal mark is a comma.
    likely = DecimalMark.COMMA if separator == ";" else DecimalMark.POINT
    may_group = form.name == FormName.MATRIX  # its indices do run into the thousands
    mark = find_decimal_mark([sample[i] for i in positions], None if may_group else likely)
    if mark is None and separator != ",":
        with suppress(ValueError):  # With whole numbers only, the other columns may tell.
            mark = find_decimal_mark(sample, likely)
    return mark or DecimalMark.POINT


def _regrouped(tables: Iterable[pa.Table], rows: int) -> Iterator[pa.RecordBatch]:
    """The same rows, in batches of ``rows`` unless they are very wide."""
    held, size, budget = None, 0, max(rows, CHUNK_ROWS) * _BYTES_A_ROW
    for table in tables:
        held = table if held is None else pa.concat_tables([held, table])
        size += table.get_total_buffer_size()
        while len(held) >= rows or size > budget:
            yield from held[:rows].combine_chunks().to_batches()
            size = size * max(0, len(held) - rows) // len(held)
            held = held[min(rows, len(held)) :]
    if held is not None and len(held):
        yield from held.combine_chunks().to_batches()


class BoundaryFile:
    """An open file of boundaries; see `open_boundaries`.

    ``warnings`` holds what the user should be told, and is complete after the last chunk.
    """

    def __init__(self, path: Path, stream: BufferedReader, options: ReadOptions) -> None:
        self.path = path
        self._expected_rows: float | None = None
        self.warnings: list[str] = []
        with self._named():
            self._grid = _grid(stream, options, self.warnings.append)
            header = [name.strip() for name in self._grid.header]
            form, positions = match_form(header, options.form)
            radians = _in_radians(form, options)
            self.names = distinct_names(header)
            tables = filter(len, map(without_blank_rows, self._grid.tables))
            if (first := next(tables, None)) is None:
                raise ValueError("there is a header, but no rows below it")
            self._tables = self._counted(chain([first], tables))
            decimal = options.decimal or _decimal_mark(first, form, positions, self._grid.separator)
        self.layout = Layout(form.name, tuple(self.names[i] for i in positions), radians, decimal)
        self._unit_assumed = form.name == FormName.EULER and not (radians or form.unit)

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None

    def _counted(self, tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
        read = 0
        for table in tables:
            read += len(table)
            share = self._grid.progress()
            self._expected_rows = read / share if share else None
            yield table

    def share(self, rows: int) -> float | None:
        """An estimate of the share of the file that so many rows make, if its size is known."""
        return min(1, rows / self._expected_rows) if self._expected_rows else None

    def chunks(self, rows: int = CHUNK_ROWS) -> Iterator[Chunk]:
        """The rows in order, at most ``rows`` at a time. A file can be read once."""
        if rows < 1:
            raise ValueError(f"a chunk needs at least one row, not {rows}")
        first_row, small, large = 1, False, False
        with self._named():
            for batch in _regrouped(self._tables, rows):
                *columns, faults = batch.columns
                chunk = Chunk(self.layout, first_row, pa.record_batch(columns, self.names), faults)
                if self._unit_assumed and not large:
                    names = self.layout.columns[: len(EULER)]
                    sizes = np.abs([chunk.numbers(name)[0] for name in names])
                    small = small or bool((sizes > 0).any())
                    large = bool(((sizes > _FULL_TURN) & (sizes <= 360)).any())
                yield chunk
                first_row += len(chunk)
        if small and not large:
            self.warnings.append(
                "every Euler angle is within 2π, but they were read as degrees; "
                "if they are radians, give --radians"
            )


@contextmanager
def open_boundaries(path: str | Path, options: ReadOptions | None = None) -> Iterator[BoundaryFile]:
    """Open CSV, TSV, xlsx, Parquet or GBCD triangles; a ValueError says why a file is refused."""
    with Path(path).open("rb") as stream:
        yield BoundaryFile(Path(path), stream, options or ReadOptions())


@dataclass(frozen=True)
class Boundaries:
    """A whole file. ``values`` is one further column; its problems are among the geometry's."""

    geometry: Geometry
    values: Array
    warnings: list[str]


def read_boundaries(
    path: str | Path, column: str | None = None, options: ReadOptions | None = None
) -> Boundaries:
    """All of a file's boundaries, and the numbers in ``column`` (NaN without one)."""
    parts, problems = [], Problems()
    with open_boundaries(path, options) as source:
        for chunk in source.chunks():
            part = geometry_of(chunk)
            values, bad = chunk.numbers(column) if column else (np.full(len(chunk), np.nan), {})
            parts.append((part.axes, part.normals, part.angles_deg, values))
            for index, problem in sorted((bad | part.problems).items()):
                problems[chunk.first_row - 1 + index] = problem
    axes, normals, angles, values = map(np.concatenate, zip(*parts, strict=True))
    for array in (axes, normals, angles, values):
        array[list(problems)] = np.nan
    return Boundaries(Geometry(axes, normals, angles, problems), values, source.warnings)
