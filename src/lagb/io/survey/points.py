"""The points of solved shards, read back for the summary."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from lagb.analysis.survey_summary import Points
from lagb.io.survey.pieces import read_pieces


def read_points(paths: Iterable[str | Path]) -> Iterator[Points]:
    for table in read_pieces(paths):
        yield Points(**{name: table[name].to_numpy() for name in table.column_names})
