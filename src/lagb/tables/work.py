"""The outcome and cost of each method."""

from collections.abc import Sequence

from lagb.analysis.run import Run
from lagb.solvers.result import StopReason
from lagb.tables.table import Column, Table

_COLUMNS = (
    Column("method", "Method"),
    Column("status", "Outcome"),
    Column("iterations", "Iterations", "d"),
    Column("block_gradients", "Gradients", "d"),
    Column("block_hessians", "Hessians", "d"),
    Column("energy_reduced", "F", ".8f"),
    Column("residual", "‖Au − c‖", ".1e"),
)


def work_table(runs: Sequence[Run]) -> Table:
    """One row a run."""
    rows = []
    for run in runs:
        result = run.result
        counts = (result.iterations, result.block_gradients, result.block_hessians)
        end = (result.energy, result.residual)
        diverged = result.reason is StopReason.DIVERGED
        rows.append((run.description, result.reason, *counts, *((None, None) if diverged else end)))
    caption = (
        "Each method on the six-array example. Gradients and Hessians count evaluations for one "
        "array; F is the final energy in reduced units."
    )
    return Table(caption, _COLUMNS, rows)
