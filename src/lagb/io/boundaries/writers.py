"""Tables written piece by piece, in the format that the file's suffix names."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import pyarrow as pa

from lagb.io.atomic import atomic_write, writing
from lagb.io.boundaries.csv_writer import CsvWriter
from lagb.io.boundaries.options import DecimalMark

SUFFIXES = (".csv", ".tsv", ".parquet", ".xlsx")


class TableWriter(Protocol):
    def write(self, table: pa.Table) -> None:
        """Append rows. Every table must have the schema of the first."""

    def finish(self) -> None:
        """Complete the file."""

    def close(self) -> None:
        """Release what is held, whether or not the file was completed."""


class _ParquetWriter:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._writer: Any = None

    def write(self, table: pa.Table) -> None:
        import pyarrow.parquet as pq

        if self._writer is None:
            # A dictionary of mostly distinct values costs time and saves nothing.
            repeating = [name for name in ("status", "burgers") if name in table.column_names]
            self._writer = pq.ParquetWriter(self._stream, table.schema, use_dictionary=repeating)
        if len(table):
            self._writer.write_table(table)

    def finish(self) -> None:
        self.close()

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()


def check_output(path: Path) -> None:
    if path.is_dir():
        raise ValueError(f"{path} is a folder; the output must be a file")
    if path.suffix.lower() not in SUFFIXES:
        raise ValueError(f"{path}: the output's name must end in one of {', '.join(SUFFIXES)}")


def _writer(suffix: str, stream: BinaryIO, decimal: DecimalMark) -> TableWriter:
    if suffix == ".parquet":
        return _ParquetWriter(stream)
    if suffix == ".xlsx":
        from lagb.io.boundaries.xlsx_writer import XlsxWriter

        return XlsxWriter(stream, decimal)
    separator = "\t" if suffix == ".tsv" else ";" if decimal == DecimalMark.COMMA else ","
    return CsvWriter(stream, separator, decimal)


@contextmanager
def table_writers(
    paths: Sequence[str | Path], decimal: DecimalMark = DecimalMark.POINT
) -> Iterator[list[TableWriter]]:
    """A writer for each path. No file appears or changes until all of them are complete.

    With a decimal comma, CSV has semicolons between its cells.
    """
    with ExitStack() as stack:
        writers = []
        for path in map(Path, paths):
            check_output(path)
            with writing(path):
                stream = stack.enter_context(atomic_write(path))
            writer = _writer(path.suffix.lower(), stream, decimal)
            writers.append(stack.enter_context(closing(writer)))
        yield writers
        for writer in writers:
            writer.finish()
