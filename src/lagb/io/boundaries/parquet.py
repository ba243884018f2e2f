"""The columns of a Parquet file, which keep their types."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from lagb.io.boundaries.cells import BATCH_CELLS, Grid, grid_table


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"this is not a readable Parquet file ({error})") from None


def _plain(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    textual = column.type in (pa.large_string(), pa.string_view())
    return column.cast(pa.string()) if textual else column


def parquet_grid(stream: BinaryIO) -> Grid:
    with _reading():
        file = pq.ParquetFile(stream, buffer_size=1 << 16, pre_buffer=False)
    header, read = file.schema_arrow.names, 0

    def tables() -> Iterator[pa.Table]:
        nonlocal read
        with _reading():
            for batch in file.iter_batches(max(1, BATCH_CELLS // len(header)), use_threads=False):
                read += len(batch)
                yield grid_table(list(map(_plain, batch.columns)))

    return Grid(header, tables(), progress=lambda: read / max(1, file.metadata.num_rows))
