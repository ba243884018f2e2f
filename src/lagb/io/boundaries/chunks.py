"""A run of rows from a boundary file, with all that is needed to solve it somewhere else."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from lagb._types import Array
from lagb.io.atomic import atomic_write
from lagb.io.boundaries.forms import key
from lagb.io.boundaries.numbers import Problems, parse_numbers
from lagb.io.boundaries.options import DecimalMark, FormName


@dataclass(frozen=True)
class Layout:
    """How to read a file's rows. ``columns`` are the user's names for the form's, in its order."""

    form: FormName
    columns: tuple[str, ...]
    radians: bool
    decimal: DecimalMark


@dataclass(frozen=True)
class Chunk:
    """The user's cells, and for each row what is wrong with its shape, or null.

    ``first_row`` counts the file's data rows from 1, leaving out empty ones.
    """

    layout: Layout
    first_row: int
    cells: pa.RecordBatch
    faults: pa.Array

    def __len__(self) -> int:
        return len(self.cells)

    def find(self, name: str) -> list[str]:
        """The column of this name, or else those that differ only in case and punctuation."""
        names: list[str] = self.cells.schema.names
        return [name] if name in names else [other for other in names if key(other) == key(name)]

    def numbers(self, name: str) -> tuple[Array, Problems]:
        """One column as floats, with NaN and a problem for each bad cell and each ragged row."""
        if len(found := self.find(name)) != 1:
            names = ", ".join(map(repr, found or self.cells.schema.names))
            raise ValueError(f"there is no {'single ' * bool(found)}column {name!r} among {names}")
        values, problems = parse_numbers(self.cells[found[0]], found[0], self.layout.decimal)
        if self.faults.null_count < len(self):
            ragged = np.flatnonzero(self.faults.is_valid())
            values[ragged] = np.nan
            problems.update(zip(ragged.tolist(), self.faults.drop_null().to_pylist(), strict=True))
        return values, problems


def save_chunk(chunk: Chunk, path: str | Path) -> None:
    """Store a chunk as an Arrow file. Equal chunks give equal bytes."""
    record = json.dumps({"first_row": chunk.first_row, **asdict(chunk.layout)})
    # No column of the user's is nameless. The copy drops bytes that a slice shares with other rows.
    batch = chunk.cells.append_column("", chunk.faults).take(np.arange(len(chunk)))
    batch = batch.replace_schema_metadata({"lagb": record})
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with (
        atomic_write(path) as stream,
        pa.ipc.new_file(stream, batch.schema, options=options) as out,
    ):
        out.write_batch(batch)


def load_chunk(path: str | Path) -> Chunk:
    try:
        batch = pa.ipc.open_file(Path(path).read_bytes()).get_batch(0)
        record = json.loads(batch.schema.metadata[b"lagb"])
    except (pa.ArrowException, KeyError, TypeError) as error:
        raise ValueError(f"{path}: this is not a stored chunk of boundaries ({error})") from None
    layout = Layout(
        FormName(record["form"]),
        tuple(record["columns"]),
        record["radians"],
        DecimalMark(record["decimal"]),
    )
    cells = batch.drop_columns([""]).replace_schema_metadata()
    return Chunk(layout, record["first_row"], cells, batch[""])
