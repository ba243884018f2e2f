"""The paper's Table 2: the density of the first array."""

from collections.abc import Sequence

from lagb.analysis.claims.published import Table2, row_at
from lagb.analysis.density import Density
from lagb.tables.table import Column, Table

_COLUMNS = (
    Column("theta_deg", "θ (°)", "g"),
    Column("admm", "ADMM", ".6f"),
    Column("admm_at_epsilon0", "At ε₀", ".6f"),
    Column("theory", "2θ/3", ".6f"),
    Column("paper_admm", "Paper", ".3f"),
    Column("paper_simulation", "Earlier", ".3f"),
    Column("paper_theory", "Theory", ".3f"),
    Column("status", "Run"),
)


def density_table(densities: Sequence[Density], published: Table2) -> Table:
    """One row an angle."""
    rows = []
    for ours in densities:
        paper = row_at(published.rows, "angle_deg", ours.angle_deg)
        printed = (paper.admm, paper.simulation, paper.theory) if paper else (None,) * 3
        rows.append(
            (
                ours.angle_deg,
                ours.admm,
                ours.admm_at_epsilon0,
                ours.theory,
                *printed,
                ours.run.reason,
            )
        )
    caption = (
        "Density ‖u₁‖ of the first array, in 1/b: our ADMM at the configured ε and at our ε₀ of "
        "the central disc, and 2θ/3. Paper, Earlier and Theory are the paper's three rows: its "
        "ADMM, the earlier simulation that it quotes, and its theoretical value."
    )
    return Table(caption, _COLUMNS, rows)
